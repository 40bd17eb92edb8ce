"""The TextModeration request for a message."""

from datetime import timedelta

from modbot.values.chat import Message
from modbot.values.provider_api import NOT_IN_DATA_ID, Request, User
from modbot.values.standing import Facts

_NEW_MEMBER = timedelta(days=1)
_LONG_STANDING = timedelta(days=30)


def request_for(message: Message, facts: Facts, biz_type: str | None) -> Request:
    return Request(
        content=message.content,
        data_id=NOT_IN_DATA_ID.sub("_", message.id)[:64],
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
    is_new = facts.member_age is not None and facts.member_age < _NEW_MEMBER
    if facts.risk_level or (is_new and not facts.trusted):
        return 1
    return 3 if facts.member_age is not None and facts.member_age >= _LONG_STANDING else 2
