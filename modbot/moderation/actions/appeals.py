"""What follows an appeal: reminding moderators, and giving the member the answer."""

from collections.abc import Sequence
from datetime import timedelta
from functools import partial

from modbot.errors import OverLimit, Refused
from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.actions.escalate import DAILY, post_once
from modbot.moderation.actions.private_messages import briefly
from modbot.moderation.cards.answers import Lifting, answer_cards
from modbot.plugins.settings import Settings
from modbot.store.store import Transaction
from modbot.values.cards import Card
from modbot.values.job_kinds import AFTER_ABSENCE, REMIND_OF_APPEALS
from modbot.values.new_job import new_job

_LOOK_AGAIN = timedelta(seconds=10)
_NEXT_TRY, _LONGEST_DELAY = timedelta(minutes=2), timedelta(days=1)


class RemindOfAppeals(Action[Settings]):
    """Say daily that appeals are waiting. It names no case, so any room will do."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        case, communities = due.case, context.communities
        if case.appeal is None or case.appeal.status != "open":
            return Outcome("skipped", "The appeal is decided.")
        _, count = await context.store.read(lambda tx: tx.cases.appealed([case.community], 0))
        card = Card(
            lines=(communities.words(case).line("appeal.waiting", count=count),), key=due.key
        )
        outcome = Outcome("skipped", "There is no room to say it in.")
        for room in filter(None, [communities.review_room(case.community, case.scopes), case.room]):
            try:
                outcome = await post_once(case.community, "appeals", DAILY, room, card, context)
                break
            except Refused as refusal:
                outcome = Outcome("failed", str(refusal))
        again = new_job(REMIND_OF_APPEALS, case, due_at=context.clock.now() + DAILY)
        return Outcome(outcome.status, outcome.detail, (again,))


class SendAnswer(Action[Settings]):
    """Tell the member that their case was undone, with their text, or why it stands."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        case, words = due.case, context.communities.words(due.case)
        if (lifting := await context.store.read(partial(_lifting, due))) is None:
            return Outcome(again_at=context.clock.now() + _LOOK_AGAIN)
        history = await context.store.read(
            lambda tx: tx.cases.of_member(case.community, case.member)
        )
        try:
            for card in answer_cards(case, words, due.key, lifting=lifting, history=history):
                async with briefly():
                    await context.adapter.tell(case.member, card)
        except Refused as refusal:
            now = context.clock.now()
            if isinstance(refusal, OverLimit) and now - due.job.created_at < _LONGEST_DELAY:
                return Outcome(detail=str(refusal), again_at=now + _NEXT_TRY)
            return Outcome("failed", f"The answer was not delivered. {refusal}")
        return Outcome()


async def _lifting(due: DueJob, tx: Transaction) -> Lifting | None:
    """What became of the sanctions that the decision ended. None while the bot is still trying."""
    case, decided_at = due.case, due.job.created_at
    history = await tx.cases.of_member(case.community, case.member)
    lifts = [job for other in history for job in other.jobs if job.kind.lifts]
    statuses = {job.status for job in lifts if job.created_at == decided_at}
    if "failed" in statuses:
        return "not_lifted"
    holds = await tx.holds.against(case.community, case.member)
    if not (left := {hold.kind for hold in holds if hold.until <= decided_at}):
        return "void"
    if left == {"mute"} and any(x.target == AFTER_ABSENCE and x.status == "due" for x in lifts):
        return "on_return"
    # An earlier order, such as /unmute, may have ended it, and be failing still.
    everything = {job.status for job in lifts}
    is_trying = "due" in statuses or ("due" in everything and "failed" not in everything)
    return None if is_trying else "not_lifted"
