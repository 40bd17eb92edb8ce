"""The actions that hold a member at the gate, prompt them, and answer a join request."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import ClassVar

from modbot.errors import Refused, Unavailable
from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.actions.escalate import post_once
from modbot.moderation.actions.private_messages import briefly
from modbot.moderation.actions.sanctions import TimedSanction
from modbot.moderation.actions.tidy import tidy_notice
from modbot.moderation.gate.cards import prompt, shared_prompt
from modbot.moderation.gate.transitions import release_unprompted
from modbot.plugins.settings import Settings
from modbot.store.store import Transaction
from modbot.values.job_kinds import GATE_DELETE, GATE_MUTE, PROMPT

_MOST_MEMBERS = 10
_SCROLLS_AWAY = timedelta(minutes=2)


class GateMute(TimedSanction):
    """Mute the member until they pass. Where that is refused, delete what they write instead."""

    sanction = "mute"

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        case = batch[0].case

        async def fall_back(tx: Transaction) -> None:
            if challenge := await tx.challenges.of_case(case.id):
                await tx.challenges.save(replace(challenge, withholds=True))

        try:
            return await super().perform(batch, context)
        except Refused as refusal:
            await context.store.write(fall_back)
            return Outcome("skipped", f"Their messages are deleted instead. {refusal}")


class Prompt(Action[Settings]):
    """Ask held members to verify: in private without a room, and all at once in a lockdown."""

    most_at_once = 200
    shares_a_post = True

    def choose_batch(self, waiting: Sequence[DueJob]) -> Sequence[DueJob]:
        return waiting if waiting[0].job.room else waiting[:1]

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        try:
            return await self._ask(batch, context)
        except (Refused, Unavailable) as error:
            if isinstance(error, Unavailable) and not batch[0].is_last_try:
                raise
            for due in batch:
                await _ask_in_private_or_release(due, context, may_tell=len(batch) <= _MOST_MEMBERS)
            raise  # So that the moderators hear of the cause.

    async def _ask(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        first, communities = batch[0], context.communities
        community, room = first.case.community, first.job.room
        adapter, words = context.adapter, communities.words(first.case)
        if not room:
            async with briefly():
                await adapter.tell(first.case.member, prompt([first.case], words, first.key))
            return Outcome()
        if len(batch) > _MOST_MEMBERS or communities.is_locked(community, context.clock.now()):
            card = shared_prompt(words, first.key)
            tidy = partial(tidy_notice, "shared prompt", room, [first.case], context)
            topic = f"prompt {room}"
            return await post_once(community, topic, _SCROLLS_AWAY, room, card, context, tidy)
        cases = [due.case for due in batch]
        message = await adapter.post(room, prompt(cases, words, first.key))
        await tidy_notice("prompt", room, cases, context, message)
        return Outcome(pause=adapter.post_interval)


async def _ask_in_private_or_release(due: DueJob, context: JobContext, *, may_tell: bool) -> None:
    """Leave nobody silenced who was never told how to get in."""
    case = due.case
    # One whose messages are deleted is asked again wherever they first write.
    if case.did(PROMPT) or not (case.did(GATE_MUTE) or case.has(GATE_DELETE)):
        return
    if may_tell and due.job.room:
        with contextlib.suppress(Refused, Unavailable):
            card = prompt([case], context.communities.words(case), due.key)
            await context.adapter.tell(case.member, card)
            return
    await context.store.write(lambda tx: release_unprompted(tx, case.id, context.clock.now()))


class _AnswerRequest(Action[Settings]):
    """The base of the two answers to a join request."""

    approves: ClassVar[bool]

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        case = batch[0].case
        # Under `gate: risky`, a risky account must not skip the approval that safe ones wait for.
        bot_may_approve = case.is_void or context.communities.scope(case.community).gate == "always"
        is_in_review = case.is_about_name and case.status == "open"
        if self.approves and (is_in_review or not bot_may_approve):
            return Outcome("skipped", "The request is left to the moderators.")
        await context.adapter.answer_request(case.community, case.member, approve=self.approves)
        return Outcome()


class ApproveRequest(_AnswerRequest):
    """Let in somebody who asked to join, and has passed."""

    approves = True


class DeclineRequest(_AnswerRequest):
    """Turn down a join request."""

    approves = False
