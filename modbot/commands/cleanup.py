"""`/purge` and `/spam`."""

import re

from modbot.commands.context import CommandContext
from modbot.commands.declaration import LENGTH, MEMBER, MESSAGE, REASON, chat_command, required
from modbot.commands.lengths import whole_length
from modbot.commands.targets import (
    community_and_member,
    message_about,
)
from modbot.moderation.denied import Denied
from modbot.values.sanctions import ENDLESS


@chat_command("purge", required(MEMBER), LENGTH, REASON)
async def purge(context: CommandContext) -> None:
    community, member = await community_and_member(context)
    typed = context.text("length")
    length = whole_length(typed) if typed else None
    # Taken for a reason, a time such as `-1h` would purge the whole 48 hours.
    is_misread = not typed and re.match(r"[-−+~<]\s*\d", context.text("reason"))
    if (typed and not length) or is_misread:
        raise Denied("purge.length")
    case, count = await context.operations.cleanup.purge(
        context.actor,
        message_about(context, community, member),
        None if length == ENDLESS else length,
        request_id=context.invocation.id,
        reason=context.text("reason"),
    )
    context.say("purge.started", case=case.id, count=count)


@chat_command("spam", MEMBER, MESSAGE, REASON, menu=True, also_needs="ban", reads_images=True)
async def spam(context: CommandContext) -> None:
    """For a message, a member, or the case of the card replied to."""
    cleanup, actor, reason = context.operations.cleanup, context.actor, context.text("reason")
    shown = context.replied_cases
    if len(shown) == 1 and shown[0].status == "open" and "member" not in context.arguments:
        case = await cleanup.spam_cases(actor, shown[0].id, reason)
    else:
        about = message_about(context, *await community_and_member(context))
        case = await cleanup.spam(actor, about, request_id=context.invocation.id, reason=reason)
    context.say("done.spam", case=case.id)
