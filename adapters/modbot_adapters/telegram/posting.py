"""The calls that send, edit and delete messages."""

from telegram import LinkPreviewOptions, ReplyParameters

from modbot import Card, Refused
from modbot_adapters.telegram import errors
from modbot_adapters.telegram.api_client import ApiClient, Json
from modbot_adapters.telegram.buttons import keyboard
from modbot_adapters.telegram.errors import GroupMigrated, TelegramRefusal
from modbot_adapters.telegram.groups import GroupCache
from modbot_adapters.telegram.rendering import render


class Poster:
    """The sender, editor and deleter of messages. A gone topic's card goes to the main chat."""

    def __init__(self, api: ApiClient, groups: GroupCache) -> None:
        self._api = api
        self._groups = groups

    async def send(
        self,
        chat: int,
        topic: int | None,
        card: Card,
        *,
        reply_to: int | None = None,
        started: bool = True,
    ) -> str:
        """`started` is false for a private chat that the user may never have written in."""
        content = await self._content(chat, card, started=started)
        # The message that is answered may have been deleted, even by the bot.
        reply = ReplyParameters(reply_to, allow_sending_without_reply=True) if reply_to else None
        try:
            sent = await self._api.call_in(
                chat,
                lambda bot, to: bot.send_message(
                    to,
                    message_thread_id=topic,
                    reply_parameters=reply if to == chat else None,
                    **content,
                ),
            )
        except TelegramRefusal as refusal:
            if topic is None or not refusal.says("thread not found|topic_(closed|deleted)"):
                raise
            return await self.send(chat, None, card)
        if chat < 0 and (card.for_moderators or not all(x.private for x in card.buttons)):
            self._groups.note_review_room(sent.chat_id)
        return str(sent.message_id)

    async def edit(self, chat: int, message: int, card: Card) -> bool:
        """False if the card is gone."""
        content = await self._content(chat, card)
        try:
            await self._api.call(
                lambda bot: bot.edit_message_text(chat_id=chat, message_id=message, **content)
            )
        except GroupMigrated as migration:
            # No second try: in the supergroup, the card's number belongs to another message.
            await self._api.note_move(chat, migration.chat)
            return False
        except TelegramRefusal as refusal:
            if refusal.says("to edit not found|message_id_invalid"):
                return False
            if not refusal.says("is not modified"):
                raise
        return True

    async def delete(self, chat: int, ids: list[int]) -> dict[str, str]:
        """Returns those that stay, each with the cause."""
        if not ids or await self._try_delete(chat, ids):
            return {}
        group = await self._groups.fresh(chat)
        if not group.grants(await self._api.own_id(), "can_delete_messages"):
            raise Refused(errors.NEEDS_DELETE)
        # One message that is too old fails the whole call, so try each by itself.
        left = [one for one in ids if len(ids) == 1 or not await self._try_delete(chat, [one])]
        return dict.fromkeys(map(str, left), errors.TOO_OLD)

    async def _try_delete(self, chat: int, ids: list[int]) -> bool:
        try:
            await self._api.call(lambda bot: bot.delete_messages(chat, ids))
        except GroupMigrated as migration:
            # No second try: in the supergroup, the same numbers belong to other messages.
            await self._api.note_move(chat, migration.chat)
            raise
        except TelegramRefusal as refusal:
            if refusal.says("can't be deleted|delete_forbidden|enough rights|admin_required"):
                return False
            if not refusal.says("to delete not found"):
                raise
        return True

    async def _content(self, chat: int, card: Card, *, started: bool = True) -> Json:
        text, entities = render(card)
        bot = await self._api.own_username() if card.buttons else ""
        return {
            "text": text,
            "entities": entities,
            "link_preview_options": LinkPreviewOptions(is_disabled=True),
            "reply_markup": keyboard(card.buttons, bot, deep_links=chat < 0 or not started),
        }
