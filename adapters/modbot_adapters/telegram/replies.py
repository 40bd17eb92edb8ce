"""What the message that a command replies to says about whom the command means."""

import re

from modbot import Member, Replied
from modbot_adapters.telegram.api_client import Json
from modbot_adapters.telegram.content import covered, encodable, utf16_slice
from modbot_adapters.telegram.senders import name_of

_MEMBERS_WORDS = {"code", "pre", "text_link", "text_mention"}
"""The entities in which a card shows what members wrote, and their names."""


def read_reply(message: Json, bot: int) -> Replied | None:
    original = message.get("reply_to_message", {})
    origin = message.get("external_reply", {}).get("origin") or original.get("forward_origin")
    if origin:
        author = origin.get("sender_user") or origin.get("sender_chat") or origin.get("chat")
        if original.get("is_automatic_forward"):
            return None
        if author and author["id"] == bot:
            return _card(original, "")
        return Replied(members=(_member(author),) if author else ())
    leaver = original.get("left_chat_member")
    if people := [leaver] if leaver else original.get("new_chat_members"):
        return Replied(members=tuple(map(_member, people)))
    if original.get("from", {}).get("id") == bot and "text" in original:
        return _card(original, str(original["message_id"]))
    return None


def _card(card: Json, message_id: str) -> Replied:
    text, start = card.get("text", ""), 0
    parts, members = [], {}
    for entity in sorted(card.get("entities", []), key=lambda entity: entity["offset"]):
        if entity["type"] in _MEMBERS_WORDS and entity["offset"] >= start:
            parts.append(utf16_slice(text, start, entity["offset"]))
            start = entity["offset"] + entity["length"]
        if member := linked_member(text, entity):
            members[member.id] = member
    own_words = encodable("…".join([*parts, utf16_slice(text, start, None)]))
    return Replied(members=tuple(members.values()), card=message_id, own_words=own_words)


def linked_member(text: str, entity: Json) -> Member | None:
    """Return whom an entity mentions by id."""
    if entity["type"] == "text_mention":
        return _member(entity["user"])
    link = re.fullmatch(r"tg://user\?id=([0-9]+)", entity.get("url", ""))
    return Member(id=link[1], name=covered(text, entity)) if link else None


def _member(party: Json) -> Member:
    member_id, name = str(party["id"]), name_of(party)
    if party["id"] < 0:
        return Member(id=member_id, name=name, kind="channel")
    return Member(id=member_id, name=name, kind="bot" if party.get("is_bot") else "user")
