"""`/report`, `/queue`, `/pardon` and `/flag`."""

import re
from dataclasses import replace

from modbot.commands.context import CommandContext
from modbot.commands.declaration import (
    CASE,
    MESSAGE,
    NOTE,
    REASON,
    button_command,
    chat_command,
    parameter,
    required,
)
from modbot.commands.targets import (
    community_and_member,
    message_about,
)
from modbot.moderation.cards.lists import MOST_LISTED, case_list
from modbot.moderation.denied import Denied
from modbot.values.cards import Card


@chat_command("report", required(MESSAGE), REASON, anyone=True, menu=True, hides_caller=True)
async def report(context: CommandContext) -> None:
    if context.here is None or not context.communities.is_moderated(context.here):
        raise Denied("deny.not_here")
    if (message := context.invocation.target) is None:
        raise Denied("report.needs_reply")
    case = await context.operations.reviews.report(context.actor, message, context.text("reason"))
    key = "report.thanks" if case.status == "open" else "report.settled"
    context.show(Card(lines=(context.words.line(key),)))


@chat_command(
    "queue", parameter("decision", "word", "confirm", "dismiss", "spam", "seen"), CASE, NOTE
)
async def queue(context: CommandContext) -> None:
    """List the open cases, or decide one."""
    operations, actor, words = context.operations, context.actor, context.words
    decision, note = context.text("decision"), context.text("note")
    if context.is_bare:
        communities = await context.moderated_communities()
        cases, count = await operations.lookups.open_reviews(actor, communities, MOST_LISTED)
        context.show(case_list(words.text("list.queue", count=count), cases, words))
    elif decision == "confirm":
        await operations.reviews.confirm(actor, context.case(), note)
        context.say("done.confirmed", case=context.case())
    elif decision == "dismiss":
        await operations.reviews.dismiss(actor, context.case(), note)
        context.say("done.dismissed", case=context.case())
    elif decision == "spam":
        case = await operations.cleanup.spam_cases(actor, context.case(), note)
        context.say("done.spam", case=case.id)
    elif decision == "seen":
        await operations.reviews.mark_seen(actor, context.case())
        context.say("done.seen", case=context.case())
    else:
        raise context.usage()


@button_command("card")
async def card(context: CommandContext) -> None:
    """Decide the cases that a shared card showed, from its first to its last."""
    reviews = context.operations.reviews
    found = re.fullmatch(
        r"(confirm|dismiss|spam) ([0-9]{1,9}) ([0-9]{1,9})", context.invocation.text
    )
    if found is None:
        raise Denied("deny.usage", usage=context.words.text("usage.queue"))
    if found[1] == "spam":
        cleanup = context.operations.cleanup
        case = await cleanup.spam_cases(context.actor, int(found[2]), through=int(found[3]))
        context.say("done.spam", case=case.id)
        return
    decide = reviews.confirm if found[1] == "confirm" else reviews.dismiss
    numbers = await decide(context.actor, int(found[2]), through=int(found[3]))
    key = "done.all_confirmed" if found[1] == "confirm" else "done.all_dismissed"
    context.say(key, cases=", ".join(map(str, numbers)))


@chat_command("pardon", required(CASE), REASON)
async def pardon(context: CommandContext) -> None:
    await context.operations.reviews.pardon(context.actor, context.case(), context.text("reason"))
    context.say("done.pardoned", case=context.case())


@chat_command(
    "flag",
    MESSAGE,
    parameter("action", "word", "withdraw"),
    CASE,
    REASON,
    menu=True,
    reads_images=True,
)
async def flag(context: CommandContext) -> None:
    """Block a message, or what a case is about, from now on; or withdraw a case's feedback."""
    flags, actor, message = context.operations.flags, context.actor, context.invocation.target
    if "action" in context.arguments:
        await flags.withdraw(actor, context.case())
        context.say("done.withdrawn", case=context.case())
        return
    if message is None and (number := context.optional_case()) is not None:
        flagged = await flags.flag_case(actor, number, context.text("reason"))
    else:
        await context.moderated_communities()  # A stranger is told that, and not the usage.
        if message is None:
            raise context.usage()
        if not context.communities.is_moderated(context.here or ""):  # A forward, as evidence.
            blank = message_about(context, *await community_and_member(context))
            message = replace(
                blank, text=message.text, links=message.links, attachments=message.attachments
            )
        reason = context.invocation.text.strip() or context.text("reason")
        flagged = await flags.flag_message(actor, message, reason)
    key = "done.flagged" if flagged.has_every_image else "flag.no_image"
    context.say(key, case=flagged.case.id)
