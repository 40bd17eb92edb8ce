"""The bans that a group of communities shares: who, where and until when, and never why."""

from datetime import datetime

from modbot import Banned, Context, Unbanned, on
from modbot.contrib.banlists.settings import BanListSettings

_SHARED_AS = "shared as"
"""The key of a community's own note of its entry, as its group or even its id may change."""


@on(Banned)
async def share(event: Banned, context: Context[BanListSettings]) -> None:
    member, group, here = event.case.member, context.settings.group, context.community.id
    await _withdraw(member, context)
    if group and event.case.member_kind == "user":
        await context.storage.set(_SHARED_AS, [group, here], member=member)
        await context.shared_storage(group).set(here, event.until.isoformat(), member=member)


@on(Unbanned)
async def withdraw(event: Unbanned, context: Context[BanListSettings]) -> None:
    await _withdraw(event.case.member, context)


async def is_banned_elsewhere(member: str, context: Context[BanListSettings]) -> bool:
    """Whether another community that is still in the group has a ban in force."""
    group = context.settings.group
    shared = context.shared_storage(group)
    _, own = await context.storage.get(_SHARED_AS, ["", ""], member=member)
    for community in set(await shared.keys(member=member)) - {own}:
        theirs, until = context.settings_in(community), await shared.get(community, member=member)
        if (
            theirs
            and theirs.group == group
            and until
            and datetime.fromisoformat(until) > context.now
        ):
            return True
    return False


async def _withdraw(member: str, context: Context[BanListSettings]) -> None:
    if entry := await context.storage.get(_SHARED_AS, member=member):
        group, community = entry
        await context.shared_storage(group).delete(community, member=member)
        await context.storage.delete(_SHARED_AS, member=member)
