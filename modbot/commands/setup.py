"""`/setup`: choosing the review room, or the log room."""

from modbot.commands.context import CommandContext
from modbot.commands.declaration import chat_command, parameter
from modbot.moderation.denied import Denied
from modbot.values.cards import Button, Card, Verbatim
from modbot.values.chat import bare_id

_MOST_BUTTONS = 10


@chat_command(
    "setup",
    parameter("purpose", "word", "review", "log"),
    parameter("state", "word", "on", "off"),
    parameter("group", "word", for_single_chats=True),
    works_unlisted=True,
)
async def setup(context: CommandContext) -> None:
    here, room, words = context.here, context.invocation.room, context.words
    if here is None or room is None:
        raise Denied("deny.not_here")
    is_log = context.text("purpose") == "log"
    if context.text("state") == "off":
        if not is_log:
            raise context.usage()
        await _turn_log_off(context, here, room.id)
        return
    sentences, operations = "setup_log" if is_log else "setup", context.operations
    community = here if context.adapter.private_rooms else await _group(context, here, sentences)
    if community is None:
        return
    rooms = operations.log_rooms if is_log else operations.review_rooms
    audit = await rooms.choose(context.actor, community, room.id)
    if audit.exposed:
        key = "exposed" if context.adapter.private_rooms else "exposed_group"
        lines = [words.line(f"{sentences}.{key}", id=bare_id(community))]
    else:
        name = Verbatim(context.communities.name(community))
        lines = [words.line(f"{sentences}.done", community=name)]
    if missing := audit.missing + (audit.missing_for_log if is_log else ()):
        lines.append(words.line("setup.missing", rights=", ".join(missing)))
    context.post(Card(lines=tuple(lines)))


async def _turn_log_off(context: CommandContext, here: str, room: str) -> None:
    if context.adapter.private_rooms:
        meant = [here]
    elif given := _given_group(context):
        meant = [given]
    else:
        logged = context.communities.logged_in(context.invocation.platform, room)
        served = logged or context.reviewed_here
        meant = [each for each in served if await context.actor.moderates(each)] or served[:1]
    if len(meant) > 1:
        _ask_which(context, "setup_log.which_off", "setup log off", meant)
        return
    community = meant[0] if meant else here
    await context.operations.log_rooms.turn_off(context.actor, community)
    context.say("setup_log.off")


async def _group(context: CommandContext, here: str, sentences: str) -> str | None:
    """Which group this one is to serve. None where the caller has been asked to pick."""
    if given := _given_group(context):
        return given
    theirs = await context.operations.review_rooms.reviewable_from(context.actor, here)
    if not theirs and await context.operations.review_rooms.awaits_main_group(context.actor, here):
        raise Denied(f"{sentences}.no_group", id=bare_id(here))
    if len(theirs) < 2:
        return theirs[0] if theirs else here
    command = "setup log" if context.text("purpose") == "log" else "setup"
    _ask_which(context, f"{sentences}.which", command, theirs)
    return None


def _given_group(context: CommandContext) -> str | None:
    if not (given := context.text("group")):
        return None
    platform = context.invocation.platform
    number = given.removeprefix(f"{platform}:")
    if not (number.isascii() and number.removeprefix("-").isdigit()):
        raise context.usage()
    return context.communities.current(f"{platform}:{number}")


def _ask_which(context: CommandContext, question: str, command: str, groups: list[str]) -> None:
    buttons = [
        Button(label=context.communities.name(each), command=f"{command} {bare_id(each)}")
        for each in groups[:_MOST_BUTTONS]
    ]
    context.post(Card(lines=(context.words.line(question),), buttons=tuple(buttons)))
