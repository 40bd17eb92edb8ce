"""The jobs of a case at the gate."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import ClassVar

from modbot.errors import Refused
from modbot.moderation.actions.base import Action, DueJob, Outcome
from modbot.moderation.actions.delete import Delete
from modbot.moderation.actions.escalate import Escalate, post_once
from modbot.moderation.actions.lift import Unmute, member_lane
from modbot.moderation.actions.sanction_state import SanctionState
from modbot.moderation.actions.sanctions import Kick, TimedSanction
from modbot.moderation.gate.cards import overdue_card, prompt, shared_prompt
from modbot.moderation.state.services import Services
from modbot.plugins.settings import Settings
from modbot.store.store import Transaction
from modbot.values.cases import Case, CaseStatus
from modbot.values.decisions import Order
from modbot.values.job_kinds import Stage
from modbot.values.new_job import NewJob

_MOST_MEMBERS = 10
_SCROLLS_AWAY = timedelta(minutes=2)


class GateMute(TimedSanction):
    """Mute the member until they pass. Where that is refused, delete what they write instead."""

    sanction = "mute"
    lift = Unmute

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        case = tasks[0].case

        async def fall_back(tx: Transaction) -> None:
            if challenge := await tx.challenges.of_case(case.id):
                await tx.challenges.save(replace(challenge, withholds=True))

        try:
            return await super().perform(tasks, services)
        except Refused as refusal:
            await services.store.write(fall_back)
            services.standings.forget(case.community, case.member)
            return Outcome("skipped", f"Their messages are deleted instead. {refusal}")


class Withhold(Delete):
    """Delete a held member's message. It is no punishment, so it has a name of its own."""


class Prompt(Action[Settings]):
    """Ask held members to verify: in private without a room, and all at once in a lockdown."""

    most_at_once = 200

    @classmethod
    def lane(cls, case: Case, order: Order, room: str) -> str:
        return f"prompt {case.community}" if room else member_lane(case)

    def batch(self, waiting: Sequence[DueJob]) -> Sequence[DueJob]:
        return waiting if waiting[0].job.room else waiting[:1]

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        first, communities = tasks[0], services.communities
        community, room = first.case.community, first.job.room
        adapter, words = services.adapter(community), communities.words(first.case)
        if not room:
            await adapter.tell(first.case.member, prompt([first.case], words, first.key))
            return Outcome()
        if len(tasks) > _MOST_MEMBERS or communities.is_locked(community, services.clock.now()):
            card = shared_prompt(words, first.key)
            return await post_once(community, f"prompt {room}", _SCROLLS_AWAY, room, card, services)
        await adapter.post(room, prompt([task.case for task in tasks], words, first.key))
        return Outcome(pause=adapter.post_interval)


class Deadline(Action[Settings]):
    """Deal with a member who has not passed in time. Their challenge stays open."""

    stage = Stage.LATER

    @classmethod
    def lane(cls, case: Case, order: Order, room: str) -> str:
        return member_lane(case)

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        [task] = tasks
        case = task.case
        challenge = await services.store.read(lambda tx: tx.challenges.of_case(case.id))
        scope = services.communities.scope(case.community)
        if challenge is None or challenge.state == "passed" or scope.policy.shadow:
            return Outcome("skipped")
        is_request = challenge.occasion == "request"
        if not is_request:
            state = await SanctionState.read(task, services, "mute")
            if state.under_ban or not state.in_force.present:
                return Outcome("skipped", "The member is no longer there.")
            if case.did("hold") and not challenge.withholds and state.end is None:
                await state.drop(state.holds)  # Or the next unban would put the mute back.
                return await _let_in_by_hand(task, services)
        # Somebody who was a member already, or could not be asked, is for the moderators.
        prompts = {job.status for job in case.jobs if job.order.name == "prompt"}
        is_fair = is_request or (challenge.occasion == "join" and prompts != {"failed"})
        kicks = (is_fair and scope.challenge.at_deadline == "kick") or case.status == "confirmed"
        return await (
            _turn_away(task, services, is_request) if kicks else _escalate(task, services)
        )


class _Reply(Action[Settings]):
    approves: ClassVar[bool]
    stage = Stage.ACT

    @classmethod
    def lane(cls, case: Case, order: Order, room: str) -> str:
        return member_lane(case)

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        case = tasks[0].case
        # Otherwise a risky account would get past the moderators that every other one waits for.
        is_the_bots = case.is_void or services.communities.scope(case.community).gate == "always"
        if self.approves and not is_the_bots:
            return Outcome("skipped", "The request is left to the moderators.")
        adapter = services.adapter(case.community)
        await adapter.answer_request(case.community, case.member, approve=self.approves)
        return Outcome()


class Approve(_Reply):
    approves = True


class Decline(_Reply):
    approves = False


async def _while_held(task: DueJob, services: Services, status: CaseStatus, job: NewJob) -> None:
    """Change the case, unless the member has passed in the meantime."""
    now = services.clock.now()

    async def change(tx: Transaction) -> None:
        if not await tx.jobs.is_due(task.job.id):
            return
        if task.case.status == "held":
            await tx.cases.set_status(task.case, status, None)
        await tx.jobs.finish([task.job.id], "done", "")
        await tx.jobs.add(task.case, [job], now)

    await services.store.write(change)


async def _turn_away(task: DueJob, services: Services, is_request: bool) -> Outcome:
    job = (
        Decline.job(task.case, Order("decline"))
        if is_request
        else Kick.job(task.case, Order("kick"))
    )
    await _while_held(task, services, "actioned", job)
    return Outcome()


async def _escalate(task: DueJob, services: Services) -> Outcome:
    case = task.case
    if case.status != "held":
        return Outcome("skipped", "The moderators have been told.")
    standing = await services.standings.of(case.community, case.member)
    job = (
        Overdue.job(case, Order("overdue"))
        if standing.joined_in_surge
        else Escalate.job(case, Order("escalate"))
    )
    await _while_held(task, services, "open", job)
    return Outcome()


async def _let_in_by_hand(task: DueJob, services: Services) -> Outcome:
    now = services.clock.now()

    async def change(tx: Transaction) -> None:
        if challenge := await tx.challenges.of_case(task.case.id):
            await tx.challenges.save(replace(challenge, state="passed"))
            await tx.cases.set_status(task.case, "passed", None)
            await tx.members.set(challenge.community, challenge.member, verified_at=now)

    await services.store.write(change)
    services.standings.forget(task.case.community, task.case.member)
    return Outcome("skipped", "A moderator has let them in.")


class Overdue(Action[Settings]):
    """One card for all who came in a surge and did not pass."""

    most_at_once = 200

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        case, communities = tasks[0].case, services.communities
        if (room := communities.review_room(case.community)) is None:
            return Outcome("skipped", "The community has no review room; /setup makes one.")
        card = overdue_card(communities.name(case.community), communities.words(case), tasks[0].key)
        quiet = communities.scope(case.community).challenge.lockdown
        return await post_once(case.community, "overdue", quiet, room, card, services)
