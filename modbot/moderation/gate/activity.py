"""Keeps a member's `Activity` up to date as they are seen."""

from collections.abc import Awaitable, Callable
from datetime import datetime, timedelta

from modbot.values.standing import Activity, NameGrade

LONG_ABSENCE = timedelta(days=60)

_WORTH_NOTING = timedelta(hours=1)
_RENAMES_COUNT_FOR = timedelta(days=1)


def is_current(activity: Activity | None, name_hash: str, now: datetime) -> bool:
    """Most messages change nothing that is worth a write."""
    return (
        activity is not None
        and activity.name_hash == name_hash
        and now - activity.last_seen < _WORTH_NOTING
    )


async def updated(
    old: Activity | None,
    name_hash: str,
    now: datetime,
    grade_name: Callable[[], Awaitable[NameGrade]],
) -> Activity:
    if old is None:
        return Activity(last_seen=now, name_hash=name_hash, name_grade=await grade_name())
    renamed = old.name_hash != name_hash
    lately = old.renamed_at is not None and now - old.renamed_at < _RENAMES_COUNT_FOR
    return old._replace(
        last_seen=now,
        name_hash=name_hash,
        name_grade=await grade_name(),
        renames=old.renames * lately + renamed,
        renamed_at=now if renamed else old.renamed_at,
        returned_at=now if now - old.last_seen >= LONG_ABSENCE else old.returned_at,
    )
