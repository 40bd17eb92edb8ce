"""Takes a case off the review card that it shares, once it needs one to itself."""

from datetime import datetime

from modbot.store.store import Transaction
from modbot.values.cases import Case
from modbot.values.job_kinds import REFRESH_CARDS
from modbot.values.new_job import new_job


async def leave_shared_card(tx: Transaction, case: Case, now: datetime) -> bool:
    """True if it has left a card to others. One that it had to itself just takes no more."""
    has_left = False
    for card in await tx.reviews.cards_of(case.id):
        if card.position is None:
            continue
        cases = await tx.cases.on_card(card.address, card.message, case)
        if others := [other for other in cases if other.id != case.id]:
            await tx.reviews.drop_card(case.id, card)
            await tx.jobs.add(others[0], [new_job(REFRESH_CARDS, others[0])], now)
            has_left = True
        else:
            await tx.reviews.add_card(case.id, card.address, card.message, None)
    return has_left
