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
        room, reason = batch[0].job.room, _reason(batch)
        left = await adapter.delete(case.community, room, messages, reason) or {}
        return Outcome(
            refused={t.job.id: left[t.job.target] for t in batch if t.job.target in left}
        )


def _reason(batch: Sequence[DueJob]) -> str:
    """One entry in the audit log stands for the whole batch, so it names every case."""
    cases = {due.case.id: due for due in batch}
    if len(cases) == 1:
        return batch[0].reason
    rules = dict.fromkeys(due.case.rule for due in batch)
    return f"modbot cases {', '.join(map(str, sorted(cases)))}: {', '.join(rules)}"
