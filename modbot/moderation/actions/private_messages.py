"""When the bot writes to a member unasked, and how long it waits for a message to go out."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from datetime import timedelta

from modbot.errors import Unavailable
from modbot.moderation.actions.base import DueJob, JobContext
from modbot.store.store import Transaction
from modbot.values.job_kinds import SEND_NOTICE

LONGEST_WAIT = 3  # Seconds.

_RAID_MEMBERS, _RAID_WITHIN = 10, timedelta(minutes=1)
_MOST_AN_HOUR = 30
_RAID = "None is sent in a raid or a lockdown."


@contextlib.asynccontextmanager
async def briefly() -> AsyncIterator[None]:
    """For a message sent from a member's lane, where their sanctions wait behind it."""
    try:
        async with asyncio.timeout(LONGEST_WAIT):
            yield
    except TimeoutError:
        raise Unavailable("The platform did not take the message in time.") from None


async def why_no_notice(due: DueJob, context: JobContext) -> str | None:
    """None if one may be sent. Discord quarantines a bot that opens many private chats."""
    case, now = due.case, context.clock.now()
    if case.label == "Raid" or context.communities.is_locked(case.community, now):
        return _RAID

    async def look(tx: Transaction) -> str | None:
        since = due.job.created_at - _RAID_WITHIN
        if await tx.jobs.count_sanctioned(case.community, since, _RAID_MEMBERS) >= _RAID_MEMBERS:
            return _RAID
        sent = await tx.jobs.count_done(SEND_NOTICE, case.community, now - timedelta(hours=1))
        return f"At most {_MOST_AN_HOUR} are sent in an hour." if sent >= _MOST_AN_HOUR else None

    return await context.store.read(look)
