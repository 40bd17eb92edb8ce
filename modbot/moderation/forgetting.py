"""Erases a member, without leaving them under a restraint that nothing would end."""

from datetime import datetime

from modbot.moderation.cases.holds import cut_short
from modbot.moderation.gate.release import release
from modbot.store.store import Transaction


async def forget_member(
    tx: Transaction, platform: str, member: str, now: datetime
) -> tuple[int, int]:
    """Returns how many cases they had, and how many stay as bare numbers.

    It only queues jobs, so it works while the bot is stopped.
    """
    for challenge in await tx.challenges.unpassed(platform, member):
        await release(tx, challenge, now)
    for case in await tx.cases.of_member(f"{platform}:", member):
        for job in case.jobs:
            if job.kind.imposes and job.status == "due":  # A failed try may have got through.
                await cut_short(tx, case, job, now, now)
    await tx.erasure.note_forgotten(f"{platform}:{member}", now)
    return await tx.erasure.forget(platform, member)
