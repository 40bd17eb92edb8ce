"""What follows an appeal: reminding moderators, and giving the member the answer."""

from collections.abc import Sequence

from modbot.errors import Refused
from modbot.moderation.actions.base import Action, DueJob, Outcome
from modbot.moderation.actions.escalate import DAILY, post_once
from modbot.moderation.actions.lift import member_lane
from modbot.moderation.cards.notices import answer_cards
from modbot.moderation.state.services import Services
from modbot.plugins.settings import Settings
from modbot.values.cards import Card
from modbot.values.cases import Case
from modbot.values.decisions import Order
from modbot.values.job_kinds import Stage


class RemindOfAppeals(Action[Settings]):
    """Say daily that appeals are waiting. It names no case, so any room will do."""

    stage = Stage.LATER

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        [task] = tasks
        case, communities = task.case, services.communities
        if case.appeal is None or case.appeal.status != "open":
            return Outcome("skipped", "The appeal is decided.")
        _, count = await services.store.read(lambda tx: tx.cases.appealed([case.community], 0))
        card = Card(
            lines=(communities.words(case).line("appeal.waiting", count=count),), key=task.key
        )
        outcome = Outcome("skipped", "There is no room to say it in.")
        for room in filter(None, [communities.review_room(case.community, case.scopes), case.room]):
            try:
                outcome = await post_once(case.community, "appeals", DAILY, room, card, services)
                break
            except Refused as refusal:
                outcome = Outcome("failed", str(refusal))
        again = self.job(case, task.job.order, due_at=services.clock.now() + DAILY)
        return Outcome(outcome.status, outcome.detail, (again,))


class SendAnswer(Action[Settings]):
    """Tell the member that their case was undone, with their text, or why it stands."""

    @classmethod
    def lane(cls, case: Case, order: Order, room: str) -> str:
        return member_lane(case)  # Behind the lifting of sanctions, which other cases may hold.

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        [task] = tasks
        case, words = task.case, services.communities.words(task.case)
        history = await services.store.read(
            lambda tx: tx.cases.of_member(case.community, case.member)
        )
        stuck = any(
            job.order.name in ("unmute", "unban") and job.status == "failed"
            for other in history
            for job in other.jobs
            if job.created_at == task.job.created_at
        )
        try:
            for card in answer_cards(case, words, task.key, stuck=stuck):
                await services.adapter(case.community).tell(case.member, card)
        except Refused as refusal:
            return Outcome("failed", f"The answer was not delivered. {refusal}")
        return Outcome()
