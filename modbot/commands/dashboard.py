"""`/dashboard`."""

from dataclasses import replace

from modbot.commands.context import CommandContext
from modbot.commands.declaration import chat_command
from modbot.moderation.denied import Denied
from modbot.moderation.sign_in.sessions import LINK_LASTS
from modbot.values.cards import Anchor, Card
from modbot.values.sign_ins import Holder


@chat_command("dashboard", in_private=True, replies_in_private=True)
async def dashboard(context: CommandContext) -> None:
    """Send the caller a sign-in link."""
    actor, access, words = context.actor, context.operations.access, context.words
    if (settings := context.communities.config.file.dashboard) is None:
        raise Denied("dashboard.off")
    actor.require_person()
    holder = Holder(
        platform=actor.platform,
        member=actor.member.id,
        name=actor.member.name,
        language=words.language,
    )
    if context.here:
        candidates = [context.here, *context.reviewed_here]
        theirs = await access.admitted(holder, candidates, only_reads=False)
    else:
        theirs = await access.search(holder)
    if not theirs:
        raise Denied("deny.not_moderator" if context.here else "dashboard.none_found")
    holder = replace(holder, communities=tuple(theirs))
    link = await context.operations.sessions.new_link(settings, holder)
    terms = words.line("dashboard.link_terms", length=words.duration(LINK_LASTS))
    context.show(Card(lines=((Anchor(words.text("dashboard.link"), link),), terms)))
