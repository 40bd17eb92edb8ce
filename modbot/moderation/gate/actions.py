"""The `challenge` and `lockdown` actions."""

from collections.abc import Sequence
from datetime import timedelta

from modbot.errors import LeftOut
from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.actions.escalate import post_once
from modbot.moderation.gate.admission import passed_lately
from modbot.moderation.gate.cards import lockdown_card
from modbot.moderation.gate.transitions import Arrival, hold_at_gate, unpassed_challenge
from modbot.moderation.log_room.entries import log_entry
from modbot.plugins.optional_methods import has_moderators
from modbot.plugins.settings import Settings
from modbot.policy.risk import facts_about
from modbot.store.challenges import Occasion
from modbot.store.store import Transaction
from modbot.values.blank_message import blank_message
from modbot.values.cases import Case, Evidence, is_about_self_harm
from modbot.values.chat import Community, Member, Room
from modbot.values.log_entry import LogEntry

_SURGE_BEGAN = timedelta(minutes=2)


class RequireChallenge(Action[Settings]):
    """Hold the member at the gate until they solve a challenge."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        case = batch[0].case
        if not has_moderators(context.adapter):
            raise LeftOut("hold anybody at the gate", "powers")
        held = await context.store.write(lambda tx: _hold(tx, case, case.member, "demand", context))
        return Outcome() if held else Outcome("skipped", "The member has verified, or is trusted.")


class Lockdown(Action[Settings]):
    """Close the gate for a while, from the surge's start, and tell moderators once."""

    most_at_once = 200

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        case, communities, now = batch[0].case, context.communities, context.clock.now()
        scope = communities.scope(case.community)
        closes = scope.gate != "off" and has_moderators(context.adapter)
        begins = closes and not communities.is_locked(case.community, now)

        async def hold_newcomers(tx: Transaction) -> None:
            if begins and not is_about_self_harm(case):
                entry = LogEntry(
                    what="lockdown",
                    at=now,
                    case=case.id,
                    length=scope.challenge.lockdown,
                    rule=case.rule,
                )
                await log_entry(tx, communities, case.community, entry)
            newcomers = await tx.members.mark_surge(case.community, now - _SURGE_BEGAN)
            for member in newcomers if closes else ():
                await _hold(tx, case, member, "join", context)

        if closes:
            await communities.lock(case.community, now + scope.challenge.lockdown)
        await context.store.write(hold_newcomers)
        if (room := communities.review_room(case.community)) is None:
            return Outcome()
        length = scope.challenge.lockdown
        card = lockdown_card(case, length if closes else None, scope.words, batch[0].key)
        await post_once(case.community, "lockdown", length, room, card, context)
        return Outcome(pause=1)


async def _hold(
    tx: Transaction, cause: Case, member: str, occasion: Occasion, context: JobContext
) -> bool:
    """Hold a member because of a case, their own or a raid's. False if they are exempt."""
    now, community = context.clock.now(), cause.community
    standing = await tx.members.standing(community, member, now)
    earlier = await unpassed_challenge(tx, community, member)
    is_own = member == cause.member
    if passed_lately(standing, now) or standing.pin == 0 or earlier:
        return False
    if is_own and cause.member_kind != "user":
        return False
    name = context.communities.name(community)
    known = cause.evidence if is_own else None
    who = known.member if known else Member(id=member)
    arrival = Arrival(
        community=community,
        message=blank_message(Community(id=community, name=name), Room(id=cause.room), who, now),
        occasion=occasion,
        scope=context.communities.scope(community),
        facts=facts_about(who, standing, now),
        evidence=Evidence(
            text="",
            member=who,
            community_name=name,
            public_name=cause.addressee * is_own,
            has_bad_name=cause.hides_name and is_own,
        ),
        can_mute=context.adapter.muted_can_answer,
        now=now,
    )
    await hold_at_gate(tx, arrival)
    return True
