"""Filing an appeal, and deciding one."""

from datetime import datetime, timedelta

from modbot.clock import Clock
from modbot.moderation.actor import Actor
from modbot.moderation.cases.confirmation import confirm_case
from modbot.moderation.cases.provisional import is_paid_for
from modbot.moderation.cases.reread import reread
from modbot.moderation.cases.shared_cards import leave_shared_card
from modbot.moderation.cases.undo import overturn
from modbot.moderation.denied import Denied
from modbot.moderation.log_room.entries import log_decision
from modbot.moderation.lookups import CaseLookups, Shown, require_as_shown
from modbot.moderation.state.communities import CommunityDirectory
from modbot.store.appeals import AppealDraft
from modbot.store.store import Store, Transaction
from modbot.values.cases import Case
from modbot.values.chat import platform_of
from modbot.values.job_kinds import BAN, ESCALATE, REFRESH_CARDS, REMIND_OF_APPEALS, SEND_ANSWER
from modbot.values.new_job import new_job

_MOST_A_DAY = 5
_DAY = timedelta(days=1)
_DRAFTS_WAIT = timedelta(hours=1)
_LONGEST_REASON = 1000


class Appeals:
    """What members and moderators can do about appeals. A refusal raises `Denied`."""

    def __init__(self, store: Store, clock: Clock, communities: CommunityDirectory) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._lookups = CaseLookups(store, clock)

    async def candidates(self, actor: Actor, community: str | None) -> list[Case]:
        """The cases that an appeal without a number can mean, else the last one appealed."""
        cases = await self._lookups.own_cases(actor, community)
        found = appealable(cases, self._clock.now()) or [c for c in cases if c.appeal][:1]
        if not found:
            raise Denied("appeal.nothing")
        return found

    async def own_case(self, actor: Actor, number: int) -> Case:
        """A case that the actor may appeal, or has appealed."""
        actor.require_person()
        case = await self._store.read(lambda tx: tx.cases.get(number))
        account = case and f"{platform_of(case.community)}:{case.member}"
        if case is None or account != actor.account or not case.touched_member:
            raise Denied("appeal.not_yours", case=number)
        if case.is_void and not case.appeal:
            raise Denied("deny.undone", case=number)
        return case

    async def draft(self, actor: Actor) -> AppealDraft | None:
        since = self._clock.now() - _DRAFTS_WAIT
        return await self._store.read(lambda tx: tx.appeals.draft(actor.account, since))

    async def save_draft(self, actor: Actor, *, case: int | None = None, reason: str = "") -> None:
        """Keep half an appeal until the actor gives the other half."""
        draft, now = AppealDraft(case=case, reason=reason[:_LONGEST_REASON]), self._clock.now()
        await self._store.write(lambda tx: tx.appeals.save_draft(actor.account, draft, now))

    async def file(self, actor: Actor, number: int, reason: str) -> None:
        """Put the actor's own case before the moderators, once."""
        case, now = await self.own_case(actor, number), self._clock.now()
        has_room = self._communities.review_room(case.community, case.scopes) is not None

        async def change(tx: Transaction) -> None:
            fresh = await reread(tx, case)
            if fresh.appeal or fresh.is_void:
                raise Denied("appeal.already" if fresh.appeal else "deny.undone", case=case.id)
            if await tx.appeals.filed_since(actor.platform, case.member, now - _DAY) >= _MOST_A_DAY:
                raise Denied("appeal.too_many", count=_MOST_A_DAY)
            await tx.appeals.file(case.id, reason[:_LONGEST_REASON], now)
            await leave_shared_card(tx, fresh, now)
            await tx.appeals.drop_draft(actor.account)
            reminder = new_job(REMIND_OF_APPEALS, case, due_at=now + _DAY if has_room else now)
            await tx.jobs.add(case, [new_job(ESCALATE, case), reminder], now)

        await self._store.write(change)

    async def decide(
        self, actor: Actor, number: int, *, accept: bool, note: str = "", shown: Shown | None = None
    ) -> None:
        """Accepting undoes the case, and records it as a false positive."""
        case = await self._lookups.decidable(actor, number)
        now, by = self._clock.now(), actor.remark(note)
        policy = self._communities.scope(case.community, case.scopes).policy

        async def change(tx: Transaction) -> None:
            fresh = await reread(tx, case)
            if fresh.appeal is None or fresh.appeal.status != "open":
                raise Denied("deny.decided" if fresh.appeal else "deny.no_appeal", case=case.id)
            require_as_shown(fresh, shown)
            answer = "accepted" if accept else "rejected"
            await log_decision(tx, self._communities, fresh, answer, by, now)
            if accept:
                actor.require_rights(
                    case.community, await overturn(tx, fresh, "overturned", by, policy, now)
                )
            else:
                await tx.appeals.decide(case.id, "rejected", by, now)
                if fresh.is_waiting:  # That answers its review too.
                    actor.require_rights(
                        case.community,
                        await confirm_case(
                            tx, fresh, policy, by, now, punish=not await is_paid_for(tx, fresh)
                        ),
                    )
                then = [new_job(SEND_ANSWER, case), new_job(REFRESH_CARDS, case)]
                await tx.jobs.add(case, then, now)

        await self._store.write(change)


def appealable(cases: list[Case], now: datetime) -> list[Case]:
    """The cases to offer for appeal. An older one can still be appealed by its number."""
    in_force = [case for case in cases if not case.is_void and not case.appeal]
    return [case for case in in_force if case.strikes_expire_at > now or case.did(BAN)]
