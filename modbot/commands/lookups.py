"""The commands that only look: `/case`, `/history`, `/stats`, `/check`, `/strikes`, `/privacy`."""

from datetime import timedelta

from modbot.commands.context import CommandContext
from modbot.commands.declaration import CASE, MEMBER, chat_command, parameter, required
from modbot.commands.targets import (
    member_meant,
)
from modbot.moderation.appeals import appealable
from modbot.moderation.cards.case import HISTORY_SHOWN, case_card, dry_run_card
from modbot.moderation.cards.lists import MOST_LISTED, case_list, rule_table
from modbot.moderation.cards.own_cases import own_record
from modbot.moderation.cards.privacy import privacy_card

_STATS_COVER = timedelta(days=90)


@chat_command("case", required(CASE), resumes_in_private=True, only_reads=True)
async def case(context: CommandContext) -> None:
    lookups, actor = context.operations.lookups, context.actor
    found = await lookups.case(actor, context.case())
    theirs = await lookups.history(actor, found.community, found.member, HISTORY_SHOWN)
    context.show(case_card(found, theirs, context.communities.words(found), in_full=True))


@chat_command("history", required(MEMBER), only_reads=True)
async def history(context: CommandContext) -> None:
    lookups, actor = context.operations.lookups, context.actor
    for community in await context.moderated_communities():
        member = member_meant(context).id
        cases = await lookups.history(actor, community, member, MOST_LISTED)
        held = await lookups.strikes(actor, community, member)
        title = context.words.text("list.history", id=member, strikes=held)
        context.show(case_list(title, cases, context.words))


@chat_command("stats", only_reads=True)
async def stats(context: CommandContext) -> None:
    for community in await context.moderated_communities():
        tally = await context.operations.lookups.rule_tally(context.actor, community, _STATS_COVER)
        name = context.communities.name(community)
        context.show(rule_table(name, _STATS_COVER.days, tally, context.words))


@chat_command("check", parameter("text", "text", required=True), only_reads=True)
async def check(context: CommandContext) -> None:
    community, target = await context.moderated_community(), context.invocation.target
    if not (text := context.text("text") or (target and target.content)):
        raise context.usage()
    room = context.invocation.room if community == context.here else None
    rooms = room.scopes if room else ()
    decision = await context.operations.dry_runs.check(context.actor, community, rooms, text)
    context.show(dry_run_card(decision, context.words))


@chat_command("strikes", anyone=True, in_private=True, resumes_in_private=True, only_reads=True)
async def strikes(context: CommandContext) -> None:
    cases = await context.operations.lookups.own_cases(context.actor, context.here)
    can_appeal = bool(appealable(cases, context.now))
    context.show(own_record(cases, context.words, context.now, appealable=can_appeal))


@chat_command("privacy", anyone=True, in_private=True, only_reads=True)
async def privacy(context: CommandContext) -> None:
    file, room = context.communities.config.file, context.invocation.room
    if context.here:
        scope = context.communities.scope(context.here, room.scopes if room else ())
        providers, features = scope.providers, scope.features
    else:
        providers = tuple(spec for _, layer in file.layers() for spec in layer.providers)
        features = tuple(context.communities.config.features)
    context.post(privacy_card(file, providers, features, context.actor.account, context.words))
