"""Moderators' feedback on an account."""

from datetime import datetime

from modbot.gate.passage import admit
from modbot.store.store import Records
from modbot.values.cases import Remark


async def pin(
    records: Records, community: str, member: str, level: int | None, by: Remark, now: datetime
) -> None:
    """Fix the account's risk at 0 (a false positive) or 4 (a miss), or with None withdraw that."""
    await records.members.set(community, member, pin=level)
    challenge = await records.challenges.of(community, member)
    if level == 0 and challenge and challenge.state != "passed":
        [case] = (await records.cases.numbered([challenge.case_id])).values()
        await records.cases.set_status(case.id, "dismissed", by)
        await admit(records, challenge, case, now)
