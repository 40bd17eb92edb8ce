"""The commands that only look: `/case`, `/history`, `/stats`, `/check`, `/strikes`, `/privacy`."""

from datetime import timedelta

from modbot.commands.appeals import appealable, own_cases
from modbot.commands.context import CommandContext
from modbot.commands.sanctions import named_member
from modbot.judging.dry_run import try_text
from modbot.moderation.cards.case import case_card, trial_card
from modbot.moderation.cards.lists import MOST_LISTED, case_list, rule_table
from modbot.moderation.cards.notices import own_record
from modbot.values.cards import Card

_STATS_DAYS = 90


async def case(call: CommandContext) -> None:
    found = await call.case()
    theirs = await call.services.store.read(
        lambda tx: tx.cases.of_member(found.community, found.member, limit=6)
    )
    call.show(case_card(found, theirs, call.services.communities.words(found)))


async def history(call: CommandContext) -> None:
    for community in await call.communities():
        await _history_in(call, community, named_member(call).id)


async def _history_in(call: CommandContext, community: str, member: str) -> None:
    services = call.services
    cases = await services.store.read(lambda tx: tx.cases.of_member(community, member, MOST_LISTED))
    strikes = (await services.standings.of(community, member)).strikes_at(services.clock.now())
    title = call.words.text("list.history", id=member, strikes=strikes)
    call.show(case_list(title, cases, call.words))


async def stats(call: CommandContext) -> None:
    for community in await call.communities():
        await _stats_of(call, community)


async def _stats_of(call: CommandContext, community: str) -> None:
    services = call.services
    since = services.clock.now() - timedelta(days=_STATS_DAYS)
    tally = await services.store.read(lambda tx: tx.cases.tally(community, since))
    call.show(rule_table(services.communities.name(community), _STATS_DAYS, tally, call.words))


async def check(call: CommandContext) -> None:
    community, services, target = await call.community(), call.services, call.invocation.target
    if not (text := call.arguments.get("text") or (target and target.content)):
        raise call.usage()
    room = call.invocation.room if community == call.here else None
    scope = services.communities.scope(community, room.scopes if room else ())
    feedback = services.lessons.of(community)
    decision = await try_text(call.judge, scope, text, services.clock.now(), feedback)
    call.show(trial_card(decision, call.words))


async def strikes(call: CommandContext) -> None:
    cases, now = await own_cases(call), call.services.clock.now()
    call.show(own_record(cases, call.words, now, appealable=bool(appealable(cases, now))))


async def privacy(call: CommandContext) -> None:
    communities, words, room = call.services.communities, call.words, call.invocation.room
    if call.here:
        specs = communities.scope(call.here, room.scopes if room else ()).providers
    else:
        specs = tuple(
            spec for _, layer in communities.config.file.layers() for spec in layer.providers
        )
    outside = [spec for spec in specs if spec.plugin.sends_text_out]
    who = (
        "privacy.pseudonyms"
        if all(spec.options.pseudonymise for spec in outside)
        else "privacy.providers"
    )
    names = ", ".join(sorted({spec.name for spec in outside}))
    viewers = ", ".join(sorted({spec.name for spec in outside if spec.takes_images}))
    site = communities.config.file.verification
    lines = (
        words.line("privacy.kept", retention=words.duration(communities.config.file.retention)),
        words.line("privacy.history"),
        words.line(who, providers=names) if outside else words.line("privacy.local"),
        words.line("privacy.images", providers=viewers) if viewers else (),
        words.line("privacy.tianyu") if site and site.tianyu else (),
        words.line("privacy.forget", account=call.account),
    )
    card = Card(title=words.text("privacy.title"), lines=tuple(filter(None, lines)))
    call.replies.append((card, False))
