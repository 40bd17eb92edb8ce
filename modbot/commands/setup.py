"""`/setup`: choosing the review room."""

import asyncio

from modbot.commands.context import CommandContext, Denied
from modbot.values.cards import Button, Card, Verbatim
from modbot.values.chat import platform_of

_MOST_TO_ASK_ABOUT = 30


async def setup(call: CommandContext) -> None:
    room = call.invocation.room
    if call.here is None or room is None:
        raise Denied("deny.not_here")
    community = call.here if call.adapter.private_rooms else await _chosen(call, call.here)
    if community is None:
        return
    if not await call.moderates(community):
        raise Denied("deny.not_moderator")
    audit = await call.adapter.audit(community, room.id)
    if audit.exposed:
        key = "setup.exposed" if call.adapter.private_rooms else "setup.exposed_group"
        lines = [call.words.line(key, id=community.partition(":")[2])]
    else:
        await call.services.communities.bind(community, room.id)
        name = Verbatim(call.services.communities.name(community))
        lines = [call.words.line("setup.done", community=name)]
    if audit.missing:
        lines.append(call.words.line("setup.missing", rights=", ".join(audit.missing)))
    call.replies.append((Card(lines=tuple(lines)), False))


async def _chosen(call: CommandContext, here: str) -> str | None:
    """Which group this one is to review. None where the caller has to pick first."""
    platform, communities = call.invocation.platform, call.services.communities
    if given := call.arguments.get("group"):
        number = given.removeprefix(f"{platform}:")
        if not (number.isascii() and number.removeprefix("-").isdigit()):
            raise call.usage()
        return communities.current(f"{platform}:{number}")
    others = [
        community
        for community in communities.known
        if platform_of(community) == platform
        and community != here
        and communities.is_moderated(community)
    ]
    if len(others) > _MOST_TO_ASK_ABOUT:
        return here
    allowed = await asyncio.gather(*map(call.moderates, others))
    theirs = [each for each, is_theirs in zip(others, allowed, strict=True) if is_theirs]
    # A room that others can read must not learn which groups the caller runs.
    if not theirs or (await call.adapter.audit(theirs[0], here.partition(":")[2])).exposed:
        return here
    if len(theirs) == 1:
        return theirs[0]
    buttons = [
        Button(label=communities.name(each), command=f"setup {each.partition(':')[2]}")
        for each in theirs[:10]
    ]
    call.replies.append(
        (Card(lines=(call.words.line("setup.which"),), buttons=tuple(buttons)), False)
    )
    return None
