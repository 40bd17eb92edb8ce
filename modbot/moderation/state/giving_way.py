"""When a post that can wait leaves the platform's rate limits to moderation."""

from datetime import datetime

from modbot.moderation.state.platforms import Platforms
from modbot.store.store import Transaction
from modbot.values.chat import platform_of
from modbot.values.job_kinds import Stage

_MOST_JOBS = 200


async def must_give_way(
    platforms: Platforms, community: str, now: datetime, tx: Transaction
) -> bool:
    """To any job of the community's, and to any deletion or sanction on its platform."""
    platform = platform_of(community)
    ready = await tx.jobs.ready(now, platforms.can_act_in, limit=_MOST_JOBS)
    return any(
        job.community == community
        or (job.kind.stage is Stage.ACT and platform_of(job.community) == platform)
        for job in ready
    ) or await tx.jobs.any_rate_limited(community, now)
