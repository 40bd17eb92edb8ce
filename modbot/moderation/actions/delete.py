"""The `delete` action."""

from collections.abc import Sequence

from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.plugins.settings import Settings


class Delete(Action[Settings]):
    """Delete the message, or every part of its album."""

    most_at_once = 100

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        case = batch[0].case
        messages = list(dict.fromkeys(due.job.target for due in batch))
        adapter = context.adapter
        left = (
            await adapter.delete(case.community, batch[0].job.room, messages, batch[0].reason) or {}
        )
        return Outcome(
            refused={t.job.id: left[t.job.target] for t in batch if t.job.target in left}
        )
