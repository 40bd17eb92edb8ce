"""Finds the moment at which a newcomer is past the gate."""

from pydantic import TypeAdapter

from modbot.clock import Clock
from modbot.moderation.cases.case_input import CaseInputFactory
from modbot.moderation.features.raids import is_raided
from modbot.moderation.gate.transitions import unpassed_challenge
from modbot.moderation.state.communities import CommunityDirectory
from modbot.plugins.storage import StorageKey
from modbot.store.store import Store, Transaction
from modbot.values.blank_message import blank_message
from modbot.values.cards import Mention
from modbot.values.events import Joined
from modbot.values.feature_events import Admitted
from modbot.values.job_kinds import BAN, KICK, Stage


class Admissions:
    """The newcomers whose `Admitted` is still to come. They are stored, as a hold can last days."""

    def __init__(
        self, store: Store, clock: Clock, communities: CommunityDirectory, inputs: CaseInputFactory
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._inputs = inputs
        self._joins = TypeAdapter(Joined)

    async def expect(self, community: str, join: Joined) -> None:
        stored = self._joins.dump_json(join).decode()
        await self._store.storage_backend.put(_key(community, join.member.id), stored)

    async def give_up(self, community: str, member: str) -> None:
        if await self._store.storage_backend.get(_key(community, member)):
            await self._store.storage_backend.put(_key(community, member), None)

    async def take(self, community: str, member: str) -> Admitted | None:
        """The event, if the member is expected and nothing holds them. It is given only once."""
        key, now = _key(community, member), self._clock.now()
        scope = self._communities.scope(community)

        async def change(tx: Transaction) -> tuple[Joined, bool] | None:
            stored = await tx.plugin_values.get(key)
            if not stored or await _is_held(tx, community, member):
                return None
            await tx.plugin_values.put(key, None)
            join = self._joins.validate_json(stored)
            if await _was_removed(tx, community, join):
                return None
            in_surge = (await tx.members.standing(community, member, now)).joined_in_surge
            return join, in_surge or await is_raided(self._communities, community, now, tx)

        if not await self._store.storage_backend.get(key):
            return None
        if (taken := await self._store.write(change)) is None:
            return None
        join, in_raid = taken
        moment = blank_message(join.community, join.room, join.member, now)
        evidence = (await self._inputs.unjudged(moment)).evidence
        label = evidence.public_name or scope.words.text("warning.member", id=member)
        return Admitted(
            community=join.community,
            member=join.member,
            room=join.room,
            mention=Mention(member, label, pings=True, hides_name=evidence.has_bad_name),
            in_raid=in_raid,
        )


def _key(community: str, member: str) -> StorageKey:
    # Every plugin's name there begins with its kind, so none has this one.
    return "admissions", community, member, "join"


async def _is_held(tx: Transaction, community: str, member: str) -> bool:
    """Also while an action is due that may yet hold or remove them."""
    if await unpassed_challenge(tx, community, member):
        return True
    return any(job.kind.stage is Stage.ACT for job in await tx.jobs.due_for(community, member))


async def _was_removed(tx: Transaction, community: str, join: Joined) -> bool:
    return any(
        job.status == "done" and job.created_at >= join.at
        for case in await tx.cases.of_member(community, join.member.id, limit=20)
        for job in case.jobs_of(KICK, BAN)
    )
