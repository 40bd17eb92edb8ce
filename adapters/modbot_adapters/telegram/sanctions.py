"""Mutes, kicks and bans, and their reversals."""

from dataclasses import replace
from datetime import datetime

from telegram import Bot

from modbot import (
    FOREVER,
    Clock,
    Refused,
    Restraints,
    Sanction,
)
from modbot_adapters.telegram import errors
from modbot_adapters.telegram.api_client import ApiClient
from modbot_adapters.telegram.errors import TelegramRefusal
from modbot_adapters.telegram.groups import GroupCache, GroupInfo, fetch_membership, is_present
from modbot_adapters.telegram.ids import chat_of, is_channel
from modbot_adapters.telegram.restrictions import (
    UNRESTRICTED,
    Restriction,
    end_of,
    restraints_of,
    until_date,
)


class Sanctions:
    """The calls that restrain a user or a channel in a group, and that look up what is in force."""

    def __init__(self, api: ApiClient, groups: GroupCache, clock: Clock) -> None:
        self._api = api
        self._groups = groups
        self._clock = clock

    async def restraints(self, community: str, member: str) -> Restraints:
        if is_channel(member):  # The Bot API cannot say whether a channel is banned.
            return Restraints()
        await self._api.wait_if_throttled()
        chat = chat_of(community)
        found = restraints_of(await fetch_membership(self._api, chat, int(member)))
        if found.present:
            return found
        return replace(found, may_comment=(await self._groups.recent(chat)).takes_comments)

    async def require(self, sanction: Sanction, community: str, member: str) -> None:
        if sanction == "kick" and is_channel(member):
            raise Refused(errors.CHANNEL_KICK)
        chat = chat_of(community)
        # Cached rights do for a mute: if they are stale, no notice has gone out yet. Fresh ones
        # cost two calls, which a raid of hundreds cannot afford.
        if sanction == "mute" and not await self._obstacle(
            await self._groups.recent(chat), sanction, chat, member
        ):
            return
        if obstacle := await self._obstacle(await self._groups.fresh(chat), sanction, chat, member):
            raise Refused(obstacle)
        could_comment = sanction == "kick" and (await self._groups.recent(chat)).takes_comments
        if could_comment and not is_present(await fetch_membership(self._api, chat, int(member))):
            raise Refused(errors.COMMENTER_KICK)

    async def mute(self, community: str, member: str, until: datetime) -> datetime:
        if is_channel(member):
            return await self.ban(community, member, until)
        return await self._restrict(chat_of(community), member, Restriction.total(until))

    async def unmute(self, community: str, member: str, memo: str) -> None:
        if is_channel(member):
            await self.unban(community, member)
            return
        chat = chat_of(community)
        membership = await fetch_membership(self._api, chat, int(member))
        current = Restriction.of(membership)
        # Setting permissions would replace a ban, a promotion or a moderator's later choice.
        if not (current.silences if current else membership["status"] in ("member", "left")):
            return
        earlier = Restriction.from_memo(memo)
        if earlier and earlier.until > self._clock.now():
            await self._restrict(chat, member, earlier)
        elif current:
            await self._restrict(chat, member, UNRESTRICTED)

    async def kick(self, community: str, member: str) -> None:
        if is_channel(member):
            raise Refused(errors.CHANNEL_KICK)
        chat = chat_of(community)
        if not is_present(await fetch_membership(self._api, chat, int(member))):
            return
        # In a supergroup, an unban removes a member. Unlike a ban followed by an unban, it leaves
        # nobody banned if the bot dies halfway.
        is_supergroup = (await self._groups.recent(chat)).is_supergroup
        remove = Bot.unban_chat_member if is_supergroup else Bot.ban_chat_member
        await self._api.call_in(chat, lambda bot, to: remove(bot, to, int(member)))

    async def ban(self, community: str, member: str, until: datetime) -> datetime:
        chat = chat_of(community)
        if is_channel(member):
            await self._api.call_in(chat, lambda bot, to: bot.ban_chat_sender_chat(to, int(member)))
            return FOREVER

        async def request(bot: Bot, to: int) -> datetime:
            date = until_date(until, self._clock.now())
            await bot.ban_chat_member(to, int(member), until_date=date or None)
            return end_of(date)

        end = await self._api.call_in(chat, request)
        return end if (await self._groups.recent(chat)).is_supergroup else FOREVER

    async def unban(self, community: str, member: str) -> None:
        async def request(bot: Bot, to: int) -> None:
            if is_channel(member):
                await bot.unban_chat_sender_chat(to, int(member))
            else:
                await bot.unban_chat_member(to, int(member), only_if_banned=True)

        try:
            await self._api.call_in(chat_of(community), request)
        except TelegramRefusal as refusal:
            if str(refusal) != errors.BASIC_GROUP:  # A basic group keeps no list of bans.
                raise

    async def _obstacle(
        self, group: GroupInfo, sanction: Sanction, chat: int, member: str
    ) -> str | None:
        if not group.is_supergroup and (sanction == "mute" or is_channel(member)):
            return errors.BASIC_GROUP
        if not group.grants(await self._api.own_id(), "can_restrict_members"):
            return errors.NEEDS_BAN
        return errors.OUTRANKED if int(member) in (*group.admins, chat) else None

    async def _restrict(self, chat: int, user: str, restriction: Restriction) -> datetime:
        async def request(bot: Bot, to: int) -> datetime:
            date = until_date(restriction.until, self._clock.now())
            await bot.restrict_chat_member(
                to,
                int(user),
                restriction.permissions,
                until_date=date or None,
                use_independent_chat_permissions=True,
            )
            return end_of(date)

        await self._api.wait_if_throttled()
        return await self._api.call_in(chat, request)
