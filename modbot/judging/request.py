"""Turns a message into a TextModeration request."""

import re
from datetime import datetime, timedelta

from modbot.policy.conditions import Facts
from modbot.values.cases import Standing
from modbot.values.chat import Message
from modbot.values.moderation import Request, User

_NEW_ACCOUNT = timedelta(days=7)
_NEW_MEMBER = timedelta(days=1)
_LONG_STANDING = timedelta(days=30)
_NOT_IN_DATA_ID = re.compile(r"[^A-Za-z0-9_@#-]")


def facts_of(message: Message, standing: Standing, now: datetime, risk_level: int = 0) -> Facts:
    """What the platform and the store know of a message's author."""
    member = message.author
    joined_at = member.joined_at or standing.joined_at
    return Facts(
        member=member,
        strikes=standing.strikes_at(now),
        account_age=now - member.created_at if member.created_at else None,
        member_age=now - joined_at if joined_at else None,
        risk_level=risk_level,
        edited=message.edited,
    )


def request_for(message: Message, facts: Facts, biz_type: str | None) -> Request:
    return Request(
        content=message.content,
        data_id=_NOT_IN_DATA_ID.sub("_", message.id)[:64],
        biz_type=biz_type,
        links=message.links,
        user=User(
            user_id=message.author.id,
            nickname=message.author.name or None,
            room_id=message.room.id,
            receiver_id=_receiver(message),
            send_time=round(message.sent_at.timestamp() * 1000),
            level=_level(facts),
        ),
    )


def _receiver(message: Message) -> str | None:
    mentioned = set(message.mentions)
    return message.reply_to or (mentioned.pop() if len(mentioned) == 1 else None)


def _level(facts: Facts) -> int:
    if (
        facts.strikes
        or (facts.account_age is not None and facts.account_age < _NEW_ACCOUNT)
        or (facts.member_age is not None and facts.member_age < _NEW_MEMBER)
    ):
        return 1
    return 3 if facts.member_age is not None and facts.member_age >= _LONG_STANDING else 2
