"""The `challenge` and `lockdown` actions."""

from collections.abc import Sequence
from datetime import timedelta

from modbot.moderation.actions.base import Action, DueJob, Outcome
from modbot.moderation.actions.escalate import post_once
from modbot.moderation.gate.cards import lockdown_card
from modbot.moderation.gate.transitions import Arrival, hold
from modbot.moderation.state.services import Services
from modbot.plugins.settings import Settings
from modbot.policy.risk import facts_about
from modbot.store.challenges import Occasion
from modbot.store.store import Transaction
from modbot.values.cases import Case, Evidence
from modbot.values.chat import Community, Member, Message, Room
from modbot.values.job_kinds import Stage

_SURGE_BEGAN = timedelta(minutes=2)
_VERIFIED_FOR = timedelta(days=1)


class RequireChallenge(Action[Settings]):
    """Hold the member at the gate until they solve a challenge."""

    stage = Stage.ACT

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        case = tasks[0].case
        held = await services.store.write(
            lambda tx: _hold(tx, case, case.member, "demand", services)
        )
        services.standings.forget(case.community, case.member)
        return Outcome() if held else Outcome("skipped", "The member has verified, or is trusted.")


class Lockdown(Action[Settings]):
    """Close the gate for a while, from the surge's start, and tell moderators once."""

    stage = Stage.ACT
    most_at_once = 200

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        case, communities, now = tasks[0].case, services.communities, services.clock.now()
        scope = communities.scope(case.community)
        closes = scope.gate != "off"

        async def hold_newcomers(tx: Transaction) -> list[str]:
            newcomers = await tx.members.mark_surge(case.community, now - _SURGE_BEGAN)
            return [m for m in newcomers if closes and await _hold(tx, case, m, "join", services)]

        if closes:
            await communities.lock(case.community, now + scope.challenge.lockdown)
        for member in await services.store.write(hold_newcomers):
            services.standings.forget(case.community, member)
        if (room := communities.review_room(case.community)) is None:
            return Outcome()
        length = scope.challenge.lockdown
        card = lockdown_card(case, length if closes else None, scope.words, tasks[0].key)
        await post_once(case.community, "lockdown", length, room, card, services)
        return Outcome(pause=1)


async def _hold(
    tx: Transaction, cause: Case, member: str, occasion: Occasion, services: Services
) -> bool:
    now, community = services.clock.now(), cause.community
    standing = await tx.members.standing(community, member, now)
    earlier = await tx.challenges.of(community, member)
    verified = standing.verified_at is not None and now - standing.verified_at < _VERIFIED_FOR
    is_own = member == cause.member
    if verified or standing.pin == 0 or (earlier and earlier.state != "passed"):
        return False
    if is_own and cause.member_kind != "user":
        return False
    name = services.communities.name(community)
    known = cause.evidence if is_own else None
    who = known.member if known else Member(id=member)
    message = Message(
        id="",
        community=Community(id=community, name=name),
        room=Room(id=cause.room),
        author=who,
        sent_at=now,
        text="",
    )
    arrival = Arrival(
        community=community,
        message=message,
        occasion=occasion,
        scope=services.communities.scope(community),
        facts=facts_about(who, standing, now),
        evidence=Evidence(
            text="", member=who, community_name=name, public_name=cause.addressee * is_own
        ),
        can_mute=services.adapter(community).muted_can_answer,
        now=now,
    )
    await hold(tx, arrival)
    return True
