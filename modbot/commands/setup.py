"""`/setup`: choosing the review room."""

from modbot.commands.context import CommandContext
from modbot.commands.declaration import chat_command, parameter
from modbot.moderation.denied import Denied
from modbot.values.cards import Button, Card, Verbatim

_MOST_BUTTONS = 10


@chat_command("setup", parameter("group", "word", for_single_chats=True), works_unlisted=True)
async def setup(context: CommandContext) -> None:
    here, room, words = context.here, context.invocation.room, context.words
    if here is None or room is None:
        raise Denied("deny.not_here")
    community = here if context.adapter.private_rooms else await _group_to_review(context, here)
    if community is None:
        return
    audit = await context.operations.review_rooms.choose(context.actor, community, room.id)
    if audit.exposed:
        key = "setup.exposed" if context.adapter.private_rooms else "setup.exposed_group"
        lines = [words.line(key, id=community.partition(":")[2])]
    else:
        lines = [words.line("setup.done", community=Verbatim(context.communities.name(community)))]
    if audit.missing:
        lines.append(words.line("setup.missing", rights=", ".join(audit.missing)))
    context.post(Card(lines=tuple(lines)))


async def _group_to_review(context: CommandContext, here: str) -> str | None:
    """Which group this one is to review. None where the caller has been asked to pick."""
    platform, communities = context.invocation.platform, context.communities
    if given := context.text("group"):
        number = given.removeprefix(f"{platform}:")
        if not (number.isascii() and number.removeprefix("-").isdigit()):
            raise context.usage()
        return communities.current(f"{platform}:{number}")
    theirs = await context.operations.review_rooms.reviewable_from(context.actor, here)
    if not theirs and await context.operations.review_rooms.awaits_main_group(context.actor, here):
        raise Denied("setup.no_group", id=here.partition(":")[2])
    if len(theirs) < 2:
        return theirs[0] if theirs else here
    buttons = [
        Button(label=communities.name(each), command=f"setup {each.partition(':')[2]}")
        for each in theirs[:_MOST_BUTTONS]
    ]
    context.post(Card(lines=(context.words.line("setup.which"),), buttons=tuple(buttons)))
    return None
