"""Reads a case again inside a transaction."""

from modbot.moderation.denied import Denied
from modbot.store.store import Transaction
from modbot.values.cases import Case


async def reread(tx: Transaction, case: Case) -> Case:
    """Of two presses at once, the second then sees what the first has done."""
    if (fresh := await tx.cases.get(case.id)) is None:
        raise Denied("deny.no_case", case=case.id)
    return fresh
