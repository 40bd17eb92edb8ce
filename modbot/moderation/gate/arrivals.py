"""Keeps track of members as they come and go, and holds at the gate those who should be."""

from dataclasses import replace
from datetime import datetime, timedelta

from modbot.config.scope import Scope
from modbot.judging.judge import Judge
from modbot.moderation.gate.activity import is_current, updated
from modbot.moderation.gate.transitions import Arrival, hold, was_turned_away, withhold
from modbot.moderation.state.services import Services
from modbot.policy.challenge_settings import holds
from modbot.store.challenges import Occasion
from modbot.store.store import Transaction
from modbot.values.chat import Member, Message
from modbot.values.events import Joined
from modbot.values.standing import Facts, Standing

_SAME_JOIN = timedelta(seconds=10)  # Telegram reports a join twice, in two kinds of update.
_HASTY = timedelta(seconds=2)
_VERIFIED_FOR = timedelta(days=1)


class Arrivals:
    """Whoever calls `gate` or `withhold` wakes the enforcer afterwards."""

    def __init__(self, services: Services, judge: Judge) -> None:
        self._services = services
        self._judge = judge

    async def see(self, community: str, scope: Scope, member: Member) -> tuple[Standing, bool]:
        """Note that a member is active. Returns their standing, and whether they are new to us."""
        standings, now = self._services.standings, self._services.clock.now()
        standing = await standings.of(community, member.id)
        old, name_hash = standing.activity, self._services.store.vault.fingerprint(member.name)
        if is_current(old, name_hash, now):
            return standing, False
        activity = await updated(
            old, name_hash, now, lambda: self._judge.grade_name(scope, member.name)
        )
        standings.note(community, member.id, activity)
        return replace(standing, activity=activity), old is None

    def note_haste(self, community: str, message: Message, standing: Standing) -> Standing:
        joined_at, activity = message.author.joined_at or standing.joined_at, standing.activity
        if (
            joined_at
            and activity
            and not activity.hasty
            and timedelta() <= message.sent_at - joined_at < _HASTY
        ):
            activity = replace(activity, hasty=True)
            self._services.standings.note(community, message.author.id, activity)
            return replace(standing, activity=activity)
        return standing

    async def record_join(self, community: str, event: Joined) -> bool:
        """False if this join is known already."""
        member, now = event.member.id, self._services.clock.now()
        in_surge = self._services.communities.is_locked(community, now)

        async def change(tx: Transaction) -> bool:
            last = (await tx.members.standing(community, member, now)).joined_at
            if last and await _is_same_join(tx, community, event, last):
                return False
            await tx.members.set(community, member, joined_at=event.at, joined_in_surge=in_surge)
            return True

        is_new = await self._services.store.write(change)
        self._services.standings.forget(community, member)
        return is_new

    async def gate(
        self,
        community: str,
        scope: Scope,
        message: Message,
        facts: Facts,
        occasion: Occasion,
        *,
        again: bool = False,
    ) -> None:
        """Hold the member if the gate is closed to them, or they never passed it.

        A join that comes `again` holds only somebody whom a crash kept from being held.
        """
        services, member = self._services, message.author
        if scope.policy.shadow:
            return
        now = services.clock.now()
        arrival = Arrival(
            community=community,
            message=replace(message, id="", text="", album=None),
            occasion=occasion,
            scope=scope,
            facts=facts,
            evidence=replace(
                await self._judge.evidence(scope, message), text="", preview="", url=None
            ),
            can_mute=services.adapter(community).muted_can_answer,
            now=now,
        )
        is_newcomer = occasion != "return"
        locked = is_newcomer and services.communities.is_locked(community, now)
        mode = scope.gate if is_newcomer or scope.gate == "off" else "risky"

        async def change(tx: Transaction) -> None:
            earlier = await tx.challenges.of(community, member.id)
            if again and earlier:
                return
            verified_at = (await tx.members.standing(community, member.id, now)).verified_at
            unfinished = earlier is not None and earlier.state != "passed" and mode != "off"
            just_passed = verified_at is not None and now - verified_at < _VERIFIED_FOR
            if unfinished or (holds(mode, facts, locked=locked) and not just_passed):
                await hold(tx, arrival)

        await services.store.write(change)
        services.standings.forget(community, member.id)

    async def withhold(self, community: str, message: Message) -> None:
        now = self._services.clock.now()
        await self._services.store.write(lambda tx: withhold(tx, community, message, now))


async def _is_same_join(tx: Transaction, community: str, event: Joined, last: datetime) -> bool:
    if abs(event.at - last) > _SAME_JOIN:
        return False
    # A script can join, fail, be kicked and come back within those few seconds.
    challenge = await tx.challenges.of(community, event.member.id)
    case = await tx.cases.get(challenge.case_id) if challenge else None
    return not (case and event.at > last and was_turned_away(case, since=last))


def has_just_returned(standing: Standing) -> bool:
    activity = standing.activity
    return activity is not None and activity.returned_at == activity.last_seen
