"""The `log` action."""

import logging
from collections.abc import Sequence

from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.plugins.settings import Settings

log = logging.getLogger(__name__)


class Log(Action[Settings]):
    """Write the verdict to the log, without the text."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        case = batch[0].case
        verdict = f"{case.label}, {case.suggestion}, score {case.score}, from {case.source}"
        log.info("Case %d: message %s is %s", case.id, case.message, verdict)
        return Outcome()
