"""The checks of each platform's token, and of the communities that the bot moderates."""

import asyncio
from dataclasses import replace

from modbot.clock import Clock
from modbot.config.plugin_specs import PluginSpec
from modbot.errors import describe
from modbot.moderation.state.communities import CommunityDirectory
from modbot.values.chat import platform_of
from modbot.values.checks import Check

_NO_TOKEN = "Put DISCORD_TOKEN or TELEGRAM_TOKEN in the environment or in .env."
_NO_REVIEW_ROOM = "None is set: use /setup in a room that only moderators can read."


async def check_platforms(communities: CommunityDirectory, clock: Clock) -> list[Check]:
    file = communities.config.file
    if not file.platforms:
        # Somebody who runs only the API needs no token.
        return [Check("platforms", "token", "warn" if file.serve.keys else "fail", _NO_TOKEN)]
    each = (_check_platform(spec, communities, clock) for spec in file.platforms.values())
    return [check for checks in await asyncio.gather(*each) for check in checks]


async def _check_platform(
    spec: PluginSpec, communities: CommunityDirectory, clock: Clock
) -> list[Check]:
    file = communities.config.file
    named = {communities.current(each) for each in (*file.communities, *file.only_communities)}
    rooms = {
        community: _private_rooms(communities, community)
        for community in sorted({*named, *communities.known})
        if platform_of(community) == spec.name and communities.is_moderated(community)
    }
    adapter = spec.build(clock)
    try:
        found = await adapter.checkup(rooms, named & rooms.keys())
    except Exception as error:
        problem = f"The check broke off: {describe(error)}. Check api_url, and try again."
        return [Check(spec.name, "connection", "fail", problem)]
    finally:
        await adapter.close()
    checks = [c for c in found if c.subject == spec.name or communities.is_moderated(c.subject)]
    return [_named(check, communities) for check in checks] + [
        Check(check.subject, "review room", "warn", _NO_REVIEW_ROOM)
        for check in checks
        if check.topic == "rights" and not communities.review_room(check.subject)
    ]


def _private_rooms(communities: CommunityDirectory, community: str) -> list[str]:
    keys = [
        key
        for address, layer in communities.config.file.communities.items()
        if communities.current(address) == community
        for key in layer.rooms
    ]
    rooms = [communities.review_room(community, scopes) for scopes in [(), *zip(keys)]]
    return list(dict.fromkeys(filter(None, [*rooms, communities.log_room(community)])))


def _named(check: Check, communities: CommunityDirectory) -> Check:
    """An adapter examines a log room as one more review room."""
    room = communities.log_room(check.subject)
    if check.topic != f"review room {room}" or room == communities.review_room(check.subject):
        return check
    detail = check.detail.replace("/setup", "/setup log")
    return replace(check, topic=f"log room {room}", detail=detail)
