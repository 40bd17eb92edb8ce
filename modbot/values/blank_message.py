"""The stand-in for a message, in a case that is about a member and not about what they wrote."""

from datetime import datetime

from modbot.values.chat import Community, Member, Message, Room


def blank_message(community: Community, room: Room, member: Member, at: datetime) -> Message:
    """A message with no id and no text, which says only who, where and when."""
    return Message(id="", community=community, room=room, author=member, sent_at=at, text="")
