"""The conversion between the bot's ids and Telegram's numbers."""

import re

from modbot import Refused

PLATFORM = "telegram"
GENERAL_TOPIC = 1


def community_id(chat: int) -> str:
    return f"{PLATFORM}:{chat}"


def chat_of(community: str) -> int:
    return place_of(community.removeprefix(f"{PLATFORM}:"))[0]


def place_of(room: str) -> tuple[int, int | None]:
    """Return the chat and the topic. Telegram addresses the General topic by naming none."""
    match = re.fullmatch(r"(-?[0-9]+)(?:/([0-9]+)|/post[0-9]+)?", room)
    if not match:
        raise Refused(
            "A Telegram room is a chat id such as -1001234567890, "
            "or a chat id and a topic id such as -1001234567890/42."
        )
    topic = int(match[2] or GENERAL_TOPIC)
    return int(match[1]), None if topic == GENERAL_TOPIC else topic


def comments_id(chat: int, post: int) -> str:
    """Return the id of the room that the comments on a channel's post make."""
    return f"{chat}/post{post}"


def post_of(room: str) -> int | None:
    """Return the message to reply to, which is the only way to write among its comments."""
    post = room.partition("/post")[2]
    return int(post) if post else None


def is_channel(member: str) -> bool:
    """Users have positive ids, and chats negative ones."""
    return member.startswith("-")
