"""The `delete` action."""

from collections.abc import Sequence

from modbot.moderation.actions.base import Action, DueJob, Outcome
from modbot.moderation.state.services import Services
from modbot.plugins.settings import Settings
from modbot.values.cases import Case
from modbot.values.decisions import Order
from modbot.values.job_kinds import Stage


class Delete(Action[Settings]):
    """Delete the message, or every part of its album."""

    stage = Stage.ACT
    most_at_once = 100

    @classmethod
    def lane(cls, case: Case, order: Order, room: str) -> str:
        return f"delete {case.community} {room}"

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        case = tasks[0].case
        messages = list(dict.fromkeys(task.job.target for task in tasks))
        adapter = services.adapter(case.community)
        left = (
            await adapter.delete(case.community, tasks[0].job.room, messages, tasks[0].reason) or {}
        )
        return Outcome(
            refused={t.job.id: left[t.job.target] for t in tasks if t.job.target in left}
        )
