"""The conversion of typed commands and pressed buttons into invocations."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial

from modbot import Card, Command, Invocation, Member, Message
from modbot_adapters.telegram import fields
from modbot_adapters.telegram.api_client import ApiClient, Json
from modbot_adapters.telegram.buttons import from_callback
from modbot_adapters.telegram.commands import read_command
from modbot_adapters.telegram.groups import GroupCache, GroupInfo
from modbot_adapters.telegram.ids import PLATFORM
from modbot_adapters.telegram.messages import community_of, read_message, room_of, topic_of
from modbot_adapters.telegram.posting import Poster
from modbot_adapters.telegram.presses import PressResponder
from modbot_adapters.telegram.replies import read_reply
from modbot_adapters.telegram.senders import author_of, name_of, user_as_member
from modbot_adapters.telegram.usernames import Usernames


class InvocationReader:
    """A maker of invocations, each with its caller and its way to answer."""

    def __init__(
        self,
        api: ApiClient,
        groups: GroupCache,
        usernames: Usernames,
        poster: Poster,
        presses: PressResponder,
    ) -> None:
        self._api = api
        self._groups = groups
        self._usernames = usernames
        self._poster = poster
        self._presses = presses

    async def typed(
        self, message: Json, commands: Sequence[Command], group: GroupInfo | None
    ) -> list[Invocation]:
        bot = await self._api.own_username()
        typed = read_command(message, commands, bot, self._usernames)
        if typed is None:
            return []
        chat, bot_id = message["chat"], await self._api.own_id()
        private = chat["type"] == "private"
        invocation = Invocation(
            id=f"{chat['id']}/{message['message_id']}",
            platform=PLATFORM,
            command=typed.command,
            text=typed.text,
            names=typed.names,
            caller=_private_caller(message["from"]) if private else author_of(message, group),
            community=None if private else community_of(chat),
            room=None if private else room_of(message, group),
            target=None if private else self._target(message, group),
            replied=None if private else read_reply(message, bot_id),
            bot=str(bot_id),
            language=message.get("from", {}).get("language_code", ""),
            discreet=private,
            message="" if private or "text" not in message else str(message["message_id"]),
            respond=partial(self._answer, message, None if private else message["message_id"]),
            erase=None if private else partial(self._erase, message),
        )
        return [invocation]

    async def pressed(self, query: Json) -> list[Invocation]:
        pressed = from_callback(query.get("data", ""))
        if pressed is None or "message" not in query:
            self._presses.dismiss(query["id"])
            return []
        card, user = query["message"], query["from"]
        chat = card["chat"]
        respond: Callable[[Card], Awaitable[str | None]]
        if private := chat["type"] == "private":
            caller = _private_caller(user)
            self._presses.dismiss(query["id"])
            respond = partial(self._answer, card, None)
        else:
            self._groups.note_review_room(chat["id"])
            caller = user_as_member(user, await self._groups.if_obtainable(chat["id"]))
            self._presses.hold(query["id"])
            respond = partial(self._presses.answer, query["id"])
        invocation = Invocation(
            id=query["id"],
            platform=PLATFORM,
            command=pressed[0],
            text=pressed[1],
            caller=caller,
            community=None if private else community_of(chat),
            room=None if private else room_of(card),
            language=user.get("language_code", ""),
            discreet=True,
            respond=respond,
            redraw=partial(self._poster.edit, chat["id"], card["message_id"]),
        )
        return [invocation]

    def _target(self, message: Json, group: GroupInfo | None) -> Message | None:
        original = message.get("reply_to_message", {})
        # Telegram marks any message in a topic as a reply to the topic's opening notice, and any
        # comment as a reply to the channel's post. The sender chose neither.
        if not fields.SERVICE.isdisjoint(original) or original.get("is_automatic_forward"):
            return None
        if not original.keys() & {"from", "sender_chat"}:
            return None
        return read_message(original, group, self._usernames, edited="edit_date" in original)

    async def _erase(self, message: Json) -> None:
        chat, ids = message["chat"]["id"], [message["message_id"]]
        await self._api.call(lambda bot: bot.delete_messages(chat, ids))

    async def _answer(self, beside: Json, reply_to: int | None, card: Card) -> str:
        chat = beside["chat"]["id"]
        return await self._poster.send(chat, topic_of(beside), card, reply_to=reply_to)


def _private_caller(user: Json) -> Member:
    """Somebody in a private chat, where nobody is a moderator."""
    return Member(id=str(user["id"]), name=name_of(user))
