"""What a moderator may do to whom."""

from collections.abc import Iterable

from modbot.commands.context import CommandContext, Denied
from modbot.store.store import Transaction
from modbot.values.cases import Case
from modbot.values.chat import Member
from modbot.values.decisions import Order
from modbot.values.sanctions import SANCTIONS


def require_rights(call: CommandContext, community: str, orders: Iterable[Order]) -> None:
    """Imposing or lifting a sanction needs that sanction's own right, through the ladder too."""
    for order in orders:
        sanction = order.name.removeprefix("un")
        if sanction in SANCTIONS and sanction not in call.powers[community].rights:
            raise Denied("deny.right", action=call.words.text(f"action.{sanction}"))


async def require_rank(call: CommandContext, community: str, member: Member) -> None:
    if member.id == call.invocation.caller.id:
        raise Denied("deny.yourself")
    if member.kind in ("user", "bot"):
        theirs = await call.adapter.powers(community, member.id)
        if theirs.rank and theirs.rank >= call.powers[community].rank:
            raise Denied("deny.outranked")


async def decidable(call: CommandContext) -> Case:
    """The case that the arguments name, unless it is the caller's own."""
    case = await call.case()
    if case.member == call.invocation.caller.id:
        raise Denied("deny.own_case")
    return case


async def current(tx: Transaction, case: Case) -> Case:
    """Read a case again inside a change: of two presses at once, the second sees the first."""
    if (fresh := await tx.cases.get(case.id)) is None:
        raise Denied("deny.no_case", case=case.id)
    return fresh
