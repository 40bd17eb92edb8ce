"""Closes the reviews that nobody has touched."""

from datetime import datetime, timedelta

from modbot.store.store import Transaction
from modbot.values.job_kinds import REFRESH_CARDS
from modbot.values.new_job import new_job

REVIEWS_WAIT = timedelta(days=7)
_IN_ONE_COMMIT = 50


async def close_old_reviews(tx: Transaction, now: datetime) -> bool:
    """Close some, undoing nothing and recording no feedback. Returns whether more may be left."""
    old = await tx.cases.untouched(now - REVIEWS_WAIT, _IN_ONE_COMMIT)
    for case in old:
        await tx.cases.set_status(case, "expired", None)
        await tx.jobs.add(case, [new_job(REFRESH_CARDS, case)], now)
    return len(old) == _IN_ONE_COMMIT
