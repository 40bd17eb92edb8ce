"""Reporting a message, and a moderator's decisions on a case: confirm, dismiss and pardon."""

from datetime import timedelta

from modbot.clock import Clock
from modbot.moderation.actor import Actor
from modbot.moderation.cases import undo
from modbot.moderation.cases.case_input import CaseInputFactory
from modbot.moderation.cases.confirmation import confirm_case, cost_if_confirmed
from modbot.moderation.cases.manual import record_report
from modbot.moderation.cases.reread import reread
from modbot.moderation.denied import Denied
from modbot.moderation.log_room.entries import log_decision
from modbot.moderation.lookups import CaseLookups, Shown, require_as_shown
from modbot.moderation.state.communities import CommunityDirectory
from modbot.policy.rules import Policy
from modbot.store.store import Store, Transaction
from modbot.values.cases import Case
from modbot.values.chat import Member, Message
from modbot.values.job_kinds import REFRESH_CARDS
from modbot.values.new_job import new_job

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

    async def confirm(
        self,
        actor: Actor,
        number: int,
        note: str = "",
        *,
        through: int | None = None,
        shown: Shown | None = None,
    ) -> list[int]:
        """Do what the policy would have done had the verdicts been certain.

        `through` is a later case on the same card: all from the one to the other are decided, and
        together cost what the gravest would alone. `shown` names such cases one by one. Returns
        the cases decided.
        """
        case = await self._lookups.decidable(actor, number)
        member = Member(id=case.member, kind=case.member_kind)
        await actor.require_rank_above(case.community, member)
        by, now = actor.remark(note), self._clock.now()

        async def change(tx: Transaction) -> list[int]:
            cases = await still_open(tx, case, through, shown)
            costs = {x.id: await cost_if_confirmed(tx, x, self._policy(x), now) for x in cases}
            gravest = max(cases, key=lambda each: costs[each.id])
            # The gravest is last, so that a sanction which it earns follows the end of any mute.
            for each in sorted(cases, key=lambda each: each is gravest):
                policy, punish = self._policy(each), each is gravest
                orders = await confirm_case(tx, each, policy, by, now, punish=punish)
                await log_decision(tx, self._communities, each, "confirmed", by, now)
                actor.require_rights(case.community, orders)
            return [each.id for each in cases]

        return await self._store.write(change)

    async def dismiss(
        self,
        actor: Actor,
        number: int,
        note: str = "",
        *,
        through: int | None = None,
        shown: Shown | None = None,
    ) -> list[int]:
        """Undo open cases, chosen as for `confirm`, and record them as false positives."""
        case = await self._lookups.decidable(actor, number)
        by, now = actor.remark(note), self._clock.now()

        async def change(tx: Transaction) -> list[int]:
            cases = await still_open(tx, case, through, shown)
            for each in cases:
                fresh = await reread(tx, each)  # Undoing one may have changed another's jobs.
                lifted = await undo.overturn(tx, fresh, "dismissed", by, self._policy(each), now)
                await log_decision(tx, self._communities, each, "dismissed", by, now)
                actor.require_rights(case.community, lifted)
            return [each.id for each in cases]

        return await self._store.write(change)

    async def mark_seen(self, actor: Actor, number: int) -> None:
        """Close a case about self-harm. The member hears nothing, and the bot learns nothing."""
        case, now = await self._lookups.decidable(actor, number), self._clock.now()

        async def change(tx: Transaction) -> None:
            fresh = await reread(tx, case)
            if not fresh.is_call_for_help:
                raise Denied("deny.needs_decision", case=case.id)
            if fresh.status != "open":
                raise Denied("deny.decided", case=case.id)
            await tx.cases.set_status(fresh, "seen", actor.remark())
            await tx.jobs.add(fresh, [new_job(REFRESH_CARDS, fresh)], now)

        await self._store.write(change)

    async def pardon(self, actor: Actor, number: int, reason: str = "") -> None:
        """Undo a case without saying that it was wrong, so the bot learns nothing."""
        case, now = await self._lookups.decidable(actor, number), self._clock.now()

        async def change(tx: Transaction) -> None:
            fresh = await reread(tx, case)
            if fresh.is_void:
                raise Denied("deny.undone", case=case.id)
            if fresh.is_from_platform:
                raise Denied("deny.from_platform", case=case.id)
            await log_decision(tx, self._communities, fresh, "pardoned", actor.remark(reason), now)
            lifted = await undo.pardon(tx, fresh, actor.remark(reason), now)
            actor.require_rights(case.community, lifted)

        await self._store.write(change)

    def _policy(self, case: Case) -> Policy:
        return self._communities.scope(case.community, case.scopes).policy


async def still_open(
    tx: Transaction, first: Case, through: int | None, shown: Shown | None = None
) -> list[Case]:
    """The open ones among a case and those `shown` with it, or on its card up to `through`."""
    cases = [await reread(tx, first)]
    if shown and len(shown) > 1:
        found = sorted((await tx.cases.numbered(shown)).values(), key=lambda case: case.id)
        cases = [x for x in found if (x.community, x.member) == (first.community, first.member)]
    elif through is not None:
        cases = await _on_card_between(tx, first, through)
    elif cases[0].is_call_for_help and cases[0].status == "open":
        raise Denied("deny.only_seen", case=first.id)
    # One that has only expired was never decided, so it still can be, by its own number.
    undecided = ("open", "held") if through else ("open", "held", "expired")
    waiting = [x for x in cases if x.status in undecided and not x.is_call_for_help]
    if not waiting:
        raise Denied("deny.decided", case=first.id)
    for case in waiting:
        require_as_shown(case, shown)
    return waiting


async def _on_card_between(tx: Transaction, first: Case, last: int) -> list[Case]:
    for card in await tx.reviews.cards_of(first.id):
        cases = await tx.cases.on_card(card.address, card.message, first)
        numbers = [case.id for case in cases]
        if last in numbers:
            return cases[numbers.index(first.id) : numbers.index(last) + 1]
    raise Denied("deny.no_case", case=last)
