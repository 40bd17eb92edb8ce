"""What follows an appeal: reminding moderators, and giving the member the answer."""

from collections.abc import Sequence

from modbot.errors import Refused
from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.actions.escalate import DAILY, post_once
from modbot.moderation.cards.notices import answer_cards
from modbot.plugins.settings import Settings
from modbot.values.cards import Card
from modbot.values.job_kinds import REMIND_OF_APPEALS
from modbot.values.new_job import new_job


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
        history = await context.store.read(
            lambda tx: tx.cases.of_member(case.community, case.member)
        )
        stuck = any(
            job.kind.lifts and job.status == "failed"
            for other in history
            for job in other.jobs
            if job.created_at == due.job.created_at
        )
        try:
            for card in answer_cards(case, words, due.key, stuck=stuck):
                await context.adapter.tell(case.member, card)
        except Refused as refusal:
            return Outcome("failed", f"The answer was not delivered. {refusal}")
        return Outcome()
