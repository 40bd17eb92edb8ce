"""The member who answers for a message."""

from modbot import Member
from modbot_adapters.telegram.api_client import Json
from modbot_adapters.telegram.groups import GroupInfo


def sender_of(message: Json) -> Json:
    """Return the user or chat behind a message.

    Beside `sender_chat`, `from` is a placeholder that all channels share. A guest bot is not in
    the group, and speaks only because somebody called it.
    """
    sender: Json = (
        message.get("guest_bot_caller_chat")
        or message.get("guest_bot_caller_user")
        or message.get("sender_chat")
        or message["from"]
    )
    return sender


def name_of(party: Json) -> str:
    """Return what a reader sees as the name of a user or chat."""
    parts = (party.get(key) for key in ("title", "first_name", "last_name"))
    return " ".join(filter(None, parts))


def inline_bot_of(message: Json) -> str:
    """Return the name and username of the bot that wrote a message for its sender, if one did."""
    is_guest = message.keys() & {"guest_bot_caller_user", "guest_bot_caller_chat"}
    bot = message.get("from" if is_guest else "via_bot", {})
    return f"{name_of(bot)} ({bot['username']})" if "username" in bot else name_of(bot)


def author_of(message: Json, group: GroupInfo | None) -> Member:
    return _as_member(sender_of(message), message, group)


def reactor_of(reaction: Json, group: GroupInfo | None) -> Member:
    return _as_member(reaction.get("actor_chat") or reaction["user"], reaction, group)


def _as_member(sender: Json, message: Json, group: GroupInfo | None) -> Member:
    if sender["id"] > 0:
        return user_as_member(sender, group)
    # An anonymous administrator posts as the group itself.
    speaks_for_the_group = (
        group is None
        or sender["id"] in (message["chat"]["id"], group.linked_channel)
        or bool(message.get("is_automatic_forward"))
    )
    return Member(
        id=str(sender["id"]),
        name=name_of(sender),
        kind="channel",
        is_moderator=speaks_for_the_group,
    )


def user_as_member(user: Json, group: GroupInfo | None) -> Member:
    return Member(
        id=str(user["id"]),
        name=name_of(user),
        kind="bot" if user.get("is_bot") else "user",
        is_moderator=group.grants(user["id"], "can_delete_messages") if group else None,
    )


def replied_to(message: Json) -> str | None:
    if original := message.get("reply_to_message"):
        # Every message in a forum topic that answers nobody is a reply to the topic's opener.
        if "forum_topic_created" in original or not original.keys() & {"from", "sender_chat"}:
            return None
        return str(sender_of(original)["id"])
    elsewhere = message.get("external_reply", {})
    if elsewhere.get("chat", {}).get("id") == message["chat"]["id"]:
        origin = elsewhere["origin"]
        if sender := origin.get("sender_user") or origin.get("sender_chat"):
            return str(sender["id"])
    return None
