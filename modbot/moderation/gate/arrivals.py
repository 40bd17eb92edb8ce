"""Keeps track of members as they come and go, and holds at the gate those who should be."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from modbot.clock import Clock
from modbot.config.scope import Scope
from modbot.errors import Refused, Unavailable
from modbot.judging.judge import Judge
from modbot.moderation.gate.activity import is_current, updated
from modbot.moderation.gate.admission import must_be_held, passed_lately
from modbot.moderation.gate.transitions import (
    Arrival,
    admit,
    case_of,
    hold_at_gate,
    mark_passed,
    unpassed_challenge,
    was_turned_away,
    withhold,
)
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.member_cache import MemberCache
from modbot.moderation.state.platforms import Platforms
from modbot.plugins.optional_methods import has_moderators
from modbot.policy.posts import posts_of
from modbot.policy.risk import RISKY
from modbot.store.challenges import Occasion
from modbot.store.store import Store, Transaction
from modbot.values.blank_message import blank_message
from modbot.values.chat import Member, Message
from modbot.values.events import Joined
from modbot.values.standing import Facts, NameGrade, Standing

SAME_JOIN = timedelta(seconds=10)  # Telegram reports a join twice, in two kinds of update.
_HASTY = timedelta(seconds=2)


class Sighting(NamedTuple):
    """What the bot knows of a member whom it has just seen."""

    standing: Standing
    is_first: bool = False
    has_new_name: bool = False
    """Whether their name is to be judged: it has changed, or they have not posted yet."""
    is_renamed: bool = False


class Arrivals:
    """The gate, as the pipeline sees it: it is told of each join, request and message."""

    def __init__(
        self,
        *,
        store: Store,
        clock: Clock,
        platforms: Platforms,
        communities: CommunityDirectory,
        members: MemberCache,
        judge: Judge,
    ) -> None:
        self._store = store
        self._clock = clock
        self._platforms = platforms
        self._communities = communities
        self._members = members
        self._judge = judge

    async def see(self, community: str, member: Member) -> Sighting:
        """Note that a member is active."""
        now = self._clock.now()
        standing = await self._members.standing(community, member.id)
        old, name_hash = standing.activity, self._store.vault.fingerprint(member.name)
        if is_current(old, name_hash, now):
            return Sighting(standing)
        activity = await updated(old, name_hash, now, lambda: self._grade(community, member))
        self._members.note_activity(community, member.id, activity)
        is_renamed = old is not None and old.name_hash != name_hash
        is_new = old is None or is_renamed or not posts_of(standing)
        return Sighting(standing._replace(activity=activity), old is None, is_new, is_renamed)

    async def note_name(self, community: str, member: Member) -> Sighting:
        """Note a name that the platform reports, which is no sign that its member is active."""
        standing = await self._members.standing(community, member.id)
        old, name_hash = standing.activity, self._store.vault.fingerprint(member.name)
        if old is None or old.name_hash == name_hash:
            return Sighting(standing, has_new_name=old is None)
        now = self._clock.now()
        activity = await updated(old, name_hash, now, lambda: self._grade(community, member))
        activity = activity._replace(last_seen=old.last_seen, returned_at=old.returned_at)
        self._members.note_activity(community, member.id, activity)
        return Sighting(standing._replace(activity=activity), has_new_name=True, is_renamed=True)

    def note_haste(self, community: str, message: Message, standing: Standing) -> Standing:
        """Mark a member who wrote sooner after joining than a person could."""
        joined_at, activity = message.author.joined_at or standing.joined_at, standing.activity
        if (
            joined_at
            and activity
            and not activity.hasty
            and timedelta() <= message.sent_at - joined_at < _HASTY
        ):
            activity = activity._replace(hasty=True)
            self._members.note_activity(community, message.author.id, activity)
            return standing._replace(activity=activity)
        return standing

    async def check_message(
        self, community: str, scope: Scope, message: Message, standing: Standing, facts: Facts
    ) -> None:
        """Delete a held member's message, or hold a risky one who is back from a long absence."""
        if standing.withheld and not (scope.policy.shadow or message.edited):
            now = self._clock.now()
            await self._store.write(lambda tx: withhold(tx, community, message, now))
        elif facts.risk_level >= RISKY and _has_just_returned(standing):
            await self.check_arrival(community, scope, message, facts, "return")

    async def first_comment(
        self, community: str, message: Message, standing: Standing
    ) -> Joined | None:
        """The arrival of somebody who writes without having joined, if that is what this is."""
        has_posted = standing.is_regular or (standing.activity and standing.activity.posts)
        if standing.joined_at or has_posted or message.edited or message.author.kind != "user":
            return None
        try:
            adapter = self._platforms.adapter_of(community)
            if (await adapter.restraints(community, message.author.id)).present:
                return None
        except (Refused, Unavailable):  # The message must be judged all the same.
            return None
        # Dated back, since arriving with a message is no sign of a script.
        at = message.sent_at - _HASTY
        return Joined(community=message.community, member=message.author, at=at, room=message.room)

    async def approve(self, community: str, member: str) -> None:
        """Count an administrator's approval as passing the gate."""
        now = self._clock.now()

        async def change(tx: Transaction) -> None:
            await tx.members.set(community, member, verified_at=now)
            if challenge := await unpassed_challenge(tx, community, member):
                case = await case_of(tx, challenge)
                await mark_passed(tx, case)
                await admit(tx, challenge, case, now)

        await self._store.write(change)

    async def record_join(self, community: str, event: Joined) -> bool:
        """False if this join is known already."""
        member, now = event.member.id, self._clock.now()
        in_surge = self._communities.is_locked(community, now)

        async def change(tx: Transaction) -> bool:
            await tx.jobs.resume_after_absence(community, member, now)
            last = (await tx.members.standing(community, member, now)).joined_at
            if last and await _is_same_join(tx, community, event, last):
                return False
            await tx.members.set(community, member, joined_at=event.at, joined_in_surge=in_surge)
            return True

        return await self._store.write(change)

    async def check_arrival(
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
        if scope.policy.shadow or not has_moderators(self._platforms.adapter_of(community)):
            return
        arrival = await self.arrival(community, scope, message, facts, occasion)
        member, now = message.author, arrival.now
        is_newcomer = occasion != "return"
        locked = is_newcomer and self._communities.is_locked(community, now)
        mode = scope.gate if is_newcomer or scope.gate == "off" else "risky"

        async def change(tx: Transaction) -> None:
            earlier = await tx.challenges.of(community, member.id)
            if again and earlier:
                return
            unfinished = earlier is not None and earlier.state != "passed" and mode != "off"
            if unfinished or (
                must_be_held(mode, facts, locked=locked)
                and not passed_lately(await tx.members.standing(community, member.id, now), now)
            ):
                await hold_at_gate(tx, arrival)

        await self._store.write(change)

    async def arrival(
        self, community: str, scope: Scope, message: Message, facts: Facts, occasion: Occasion
    ) -> Arrival:
        """All that is needed to hold the message's author."""
        member, now = message.author, self._clock.now()
        evidence = await self._judge.evidence(scope, message)
        adapter = self._platforms.adapter_of(community)
        return Arrival(
            community=community,
            message=blank_message(message.community, message.room, member, message.sent_at),
            occasion=occasion,
            scope=scope,
            facts=facts,
            evidence=replace(evidence, text="", preview="", attachments=(), url=None),
            can_mute=adapter.muted_can_answer,
            can_hold=has_moderators(adapter),
            now=now,
        )

    async def _grade(self, community: str, member: Member) -> NameGrade:
        return await self._judge.names.grade(self._communities.scope(community), member.name)


async def _is_same_join(tx: Transaction, community: str, event: Joined, last: datetime) -> bool:
    if abs(event.at - last) > SAME_JOIN:
        return False
    # A script can join, fail, be kicked and come back within those few seconds.
    challenge = await tx.challenges.of(community, event.member.id)
    case = await case_of(tx, challenge) if challenge else None
    return not (case and event.at > last and was_turned_away(case, since=last))


def _has_just_returned(standing: Standing) -> bool:
    activity = standing.activity
    return activity is not None and activity.returned_at == activity.last_seen
