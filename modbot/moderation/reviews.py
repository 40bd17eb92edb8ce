"""Reporting a message, and a moderator's decisions on a case: confirm, dismiss and pardon."""

from datetime import timedelta

from modbot.clock import Clock
from modbot.moderation.actor import Actor
from modbot.moderation.cases.case_input import CaseInputFactory
from modbot.moderation.cases.confirmation import confirm_case
from modbot.moderation.cases.feedback import record_false_positive
from modbot.moderation.cases.manual import record_report
from modbot.moderation.cases.undo import void
from modbot.moderation.denied import Denied
from modbot.moderation.lookups import CaseLookups, reread
from modbot.moderation.state.communities import CommunityDirectory
from modbot.store.store import Store, Transaction
from modbot.values.cases import Case
from modbot.values.chat import Member, Message

_MOST_REPORTS = 5
_REPORTS_WITHIN = timedelta(minutes=10)


class Reviews:
    """What puts a case before the moderators, and what they answer. A refusal raises `Denied`."""

    def __init__(
        self, store: Store, clock: Clock, communities: CommunityDirectory, inputs: CaseInputFactory
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._inputs = inputs
        self._lookups = CaseLookups(store, clock)

    async def report(self, actor: Actor, message: Message, reason: str = "") -> Case:
        """Anybody may. The case is `open` unless the message has been dealt with already."""
        if not self._communities.is_moderated(self._communities.current(message.community.id)):
            raise Denied("deny.not_here")
        if message.author.id == actor.member.id:
            raise Denied("deny.yourself")
        case_input = await self._inputs.unjudged(message)

        async def change(tx: Transaction) -> Case:
            since = case_input.now - _REPORTS_WITHIN
            if await tx.reviews.reported_since(actor.account, since) >= _MOST_REPORTS:
                raise Denied("report.too_many")
            return await record_report(tx, case_input, actor.account, actor.remark(reason).text)

        return await self._store.write(change)

    async def confirm(self, actor: Actor, number: int, note: str = "") -> None:
        """Do what the policy would have done had the verdicts been certain."""
        case = await self._lookups.decidable(actor, number)
        member = Member(id=case.member, kind=case.member_kind)
        await actor.require_rank_above(case.community, member)
        policy = self._communities.scope(case.community, case.scopes).policy
        now = self._clock.now()

        async def change(tx: Transaction) -> None:
            fresh = await _still_open(tx, case)
            orders = await confirm_case(tx, fresh, policy, actor.remark(note), now)
            actor.require_rights(case.community, orders)

        await self._store.write(change)

    async def dismiss(self, actor: Actor, number: int, note: str = "") -> None:
        """Undo an open case, and record it as a false positive."""
        case, now = await self._lookups.decidable(actor, number), self._clock.now()

        async def change(tx: Transaction) -> None:
            fresh = await _still_open(tx, case)
            lifted = await void(tx, fresh, "dismissed", actor.remark(note), now)
            actor.require_rights(case.community, lifted)
            await record_false_positive(tx, fresh, self._store.vault.hash_key, now)

        await self._store.write(change)

    async def pardon(self, actor: Actor, number: int, reason: str = "") -> None:
        """Undo a case without saying that it was wrong, so the bot learns nothing."""
        case, now = await self._lookups.decidable(actor, number), self._clock.now()

        async def change(tx: Transaction) -> None:
            fresh = await reread(tx, case)
            if fresh.is_void:
                raise Denied("deny.undone", case=case.id)
            lifted = await void(tx, fresh, "pardoned", actor.remark(reason), now)
            actor.require_rights(case.community, lifted)

        await self._store.write(change)


async def _still_open(tx: Transaction, case: Case) -> Case:
    fresh = await reread(tx, case)
    if fresh.status not in ("open", "held"):
        raise Denied("deny.decided", case=case.id)
    return fresh
