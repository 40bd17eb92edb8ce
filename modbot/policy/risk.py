"""A member's risk level, with the reasons for it."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Final

from modbot.policy.posts import posts_of
from modbot.values.chat import Member, Message
from modbot.values.standing import Activity, Facts, NameGrade, Standing

MALICIOUS: Final = 4
RISKY = 2
"""The level from which `gate: risky` holds a member."""

_DAY = timedelta(days=1)
_WEEK = timedelta(days=7)
_NAME_POINTS = {
    NameGrade.DOUBTFUL: (1, "junk account"),
    NameGrade.BAD: (2, "junk account"),
    NameGrade.LISTED: (3, "block list"),
}


def facts_about(
    member: Member,
    standing: Standing,
    now: datetime,
    *,
    provider_risk: int = 0,
    edited: bool = False,
    first_seen: bool = False,
    posts: int | None = None,
    message: Message | None = None,
) -> Facts:
    """Work out a member's ages, strikes and risk level.

    Risk points add up to the level. An outside service's level counts where it is higher, and a
    level that a moderator has pinned overrules both.
    """
    joined_at = member.joined_at or standing.joined_at
    account_age = now - member.created_at if member.created_at else None
    member_age = now - joined_at if joined_at else None
    strikes = standing.strikes_at(now)
    level, reasons = 0, []
    for points, reason in _risk_points(standing, now, account_age, member_age, strikes):
        level += points
        reasons.append(reason)
    if outside := max(provider_risk, standing.outside_risk):
        level, reasons = max(level, outside), [*reasons, "outside service"]
    if standing.pin is not None:
        level, reasons = standing.pin, ["block list"] if standing.pin else []
    return Facts(
        member=member,
        strikes=strikes,
        account_age=account_age,
        member_age=member_age,
        risk_level=min(MALICIOUS, level),
        risk_reasons=tuple(dict.fromkeys(reasons)),
        trusted=standing.pin == 0,
        first_seen=first_seen,
        edited=edited,
        posts=posts_of(standing) if posts is None else posts,
        waiting=standing.waiting,
        recent=standing.recent_at(now),
        message=message,
        at=message.sent_at if message else now,
    )


def _risk_points(
    standing: Standing,
    now: datetime,
    account_age: timedelta | None,
    member_age: timedelta | None,
    strikes: int,
) -> Iterator[tuple[int, str]]:
    # An unknown age is not a new one, and somebody who has passed the gate is no longer a stranger.
    if standing.verified_at is None:
        if account_age is not None and account_age < _WEEK:
            yield 2 if account_age < _DAY else 1, "low standing"
        if member_age is not None and member_age < _DAY:
            if standing.joined_in_surge:
                yield 1, "bulk activity"
            if standing.activity and standing.activity.hasty:
                yield 1, "automation"
    if strikes:
        yield 2 if strikes >= 3 else 1, "low standing"
        if standing.in_pattern:
            yield 1, "bulk activity"
    if activity := standing.activity:
        if activity.name_grade and activity.name_hash != standing.accepted_name:
            yield _NAME_POINTS[NameGrade(activity.name_grade)]
        yield from _activity_points(activity, now)


def _activity_points(activity: Activity, now: datetime) -> Iterator[tuple[int, str]]:
    renamed = activity.renamed_at is not None and now - activity.renamed_at < _DAY
    if renamed and activity.renames >= 3:
        yield 1, "junk account"
    # A dormant account that wakes under another name may have changed hands.
    if activity.returned_at is not None and now - activity.returned_at < _DAY:
        yield 2 if renamed else 1, "low standing"
