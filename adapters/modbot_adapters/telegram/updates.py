"""The conversion of Telegram's updates into the bot's events."""

import logging
from collections.abc import Sequence

from telegram.constants import ChatID

from modbot import (
    Clock,
    Command,
    Entered,
    Event,
    Host,
    Joined,
    Left,
    MembershipNotice,
    Moved,
    Reacted,
    Requested,
    Room,
)
from modbot_adapters.telegram import fields
from modbot_adapters.telegram.api_client import ApiClient, Json
from modbot_adapters.telegram.content import encodable
from modbot_adapters.telegram.groups import ADMINS, GroupCache, is_present
from modbot_adapters.telegram.ids import community_id
from modbot_adapters.telegram.invocations import InvocationReader
from modbot_adapters.telegram.join_requests import JoinRequests
from modbot_adapters.telegram.messages import community_of, read_message, time_of
from modbot_adapters.telegram.moderator_acts import acts_in
from modbot_adapters.telegram.senders import reactor_of, sender_of, user_as_member
from modbot_adapters.telegram.usernames import Usernames

log = logging.getLogger(__name__)

KINDS = (
    "message",
    "edited_message",
    "callback_query",
    "chat_member",
    "my_chat_member",
    "chat_join_request",
    "message_reaction",
)
"""The updates to ask for. `chat_member` and `message_reaction` go only to a bot that names them."""

_BACKLOG = 24 * 3600  # Seconds for which Telegram keeps an update.
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError)


class UpdateReader:
    """A reader of one update at a time, for both polling and the webhook."""

    def __init__(
        self,
        api: ApiClient,
        groups: GroupCache,
        usernames: Usernames,
        invocations: InvocationReader,
        requests: JoinRequests,
        clock: Clock,
    ) -> None:
        self._clock = clock
        self._api = api
        self._groups = groups
        self._usernames = usernames
        self._invocations = invocations
        self._requests = requests

    async def read_or_skip(
        self, update: Json, commands: Sequence[Command], host: Host
    ) -> Sequence[Event]:
        try:
            return await self._read(update, commands)
        except _MALFORMED as failure:
            host.dropped("unreadable")
            # Only the type: the error's own words could quote the message.
            number, kind = update.get("update_id"), type(failure).__name__
            log.warning("Skipped Telegram update %s, which could not be read (%s).", number, kind)
            return []

    async def _read(self, update: Json, commands: Sequence[Command]) -> Sequence[Event]:
        kind = next((kind for kind in KINDS if kind in update), None)
        if kind is None:
            return []
        body = update[kind]
        if kind == "callback_query":
            return await self._invocations.pressed(body)
        if kind == "message" and body["chat"]["type"] == "private":
            return await self._invocations.typed(body, commands, None)
        if not _is_group(body["chat"]):
            return []
        if kind == "my_chat_member":
            return await self._membership(body, own=True)
        if kind == "chat_member":
            acts = acts_in(body, update["update_id"], await self._api.own_id())
            return [*acts, *await self._membership(body, own=False)]
        if kind == "chat_join_request":
            return await self._request(body)
        if kind == "message_reaction":
            return await self._reaction(body)
        if not fields.SERVICE.isdisjoint(body):
            return await self._service(body)
        if body.get("from", {}).get("id") == await self._api.own_id():
            return []
        return await self._message(body, commands, edited=kind == "edited_message")

    async def _membership(self, change: Json, *, own: bool) -> list[Event]:
        chat = change["chat"]["id"]
        old, new = change["old_chat_member"], change["new_chat_member"]
        if own or old["status"] in ADMINS or new["status"] in ADMINS:
            self._groups.invalidate(chat)
        if own and is_present(new):
            # Reports missing rights now: without them, the bot may never see a message here.
            await self._groups.if_obtainable(chat)
        if is_present(old) and not (own or is_present(new)):
            member, at = user_as_member(new["user"], None), time_of(change)
            return [Left(community=community_of(change["chat"]), member=member, at=at)]
        if is_present(old) or not is_present(new):
            return []
        if own:
            return [Entered(community=community_of(change["chat"]))]
        return await self._joins(change, [new["user"]])

    async def _service(self, message: Json) -> list[Event]:
        chat = message["chat"]["id"]
        old = message.get("migrate_from_chat_id", chat)
        new = message.get("migrate_to_chat_id", chat)
        if old != new:
            self._groups.invalidate(old)
            return [Moved(old=community_id(old), new=community_id(new))]
        # The notice of an approved request hides who approved it. The `chat_member` update tells.
        users = message.get("new_chat_members", [])
        unasked = [user for user in users if not self._requests.has_asked(chat, user["id"])]
        return [*await self._joins(message, unasked), *await self._notices(message)]

    async def _notices(self, message: Json) -> list[Event]:
        leaver, bot = message.get("left_chat_member"), await self._api.own_id()
        return [
            MembershipNotice(
                community=community_of(message["chat"]),
                room=Room(id=str(message["chat"]["id"])),
                member=user_as_member(user, None),
                message=str(message["message_id"]),
                at=time_of(message),
                has_joined=not leaver,
            )
            for user in ([leaver] if leaver else message.get("new_chat_members", []))
            if user["id"] != bot
        ]

    async def _joins(self, notice: Json, users: list[Json]) -> list[Event]:
        bot, chat = await self._api.own_id(), notice["chat"]["id"]
        users = [user for user in users if user["id"] != bot]
        if not users:
            return []
        for user in users:
            self._usernames.note(user)
        group, by = await self._groups.if_obtainable(chat), notice.get("from", {}).get("id")
        by_admin = by == ChatID.ANONYMOUS_ADMIN or bool(group and by in group.admins and by != bot)
        return [
            Joined(
                community=community_of(notice["chat"]),
                member=user_as_member(user, group),
                at=time_of(notice),
                room=Room(id=str(chat)),
                is_approved=by_admin,
            )
            for user in users
        ]

    async def _request(self, request: Json) -> list[Event]:
        self._usernames.note(request["from"])
        self._requests.note(request)
        group = await self._groups.if_obtainable(request["chat"]["id"])
        requested = Requested(
            community=community_of(request["chat"]),
            member=user_as_member(request["from"], group),
            at=time_of(request),
            bio=encodable(request.get("bio", "")),
        )
        return [requested]

    async def _reaction(self, change: Json) -> list[Event]:
        if all(reaction in change["old_reaction"] for reaction in change["new_reaction"]):
            return []
        chat = change["chat"]
        reacted = Reacted(
            community=community_of(chat),
            room=Room(id=str(chat["id"])),  # Telegram does not say which topic it is in.
            member=reactor_of(change, await self._groups.if_obtainable(chat["id"])),
            message=str(change["message_id"]),
            at=time_of(change),
        )
        return [reacted]

    async def _message(
        self, body: Json, commands: Sequence[Command], *, edited: bool
    ) -> list[Event]:
        # A reaction or a vote also arrives as an edit, of a message of any age.
        written: int = body.get("edit_date") or body["date"]
        if edited and self._clock.now().timestamp() - written > _BACKLOG:
            return []
        self._usernames.note(sender_of(body))
        group = await self._groups.if_obtainable(body["chat"]["id"])
        message = read_message(body, group, self._usernames, edited=edited)
        if edited:  # Correcting a typo in a command must not carry it out again.
            return [message]
        return [message, *await self._invocations.typed(body, commands, group)]


def _is_group(chat: Json) -> bool:
    # A channel's direct messages come as a supergroup, but are private.
    return chat["type"] in ("group", "supergroup") and not chat.get("is_direct_messages")
