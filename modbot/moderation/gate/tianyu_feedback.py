"""Sends moderators' feedback on an account on to Tianyu."""

import contextlib
from collections.abc import Sequence

from modbot.errors import Refused, SetupError
from modbot.moderation.actions.base import Action, DueJob, Outcome
from modbot.moderation.gate.tianyu import Tianyu
from modbot.moderation.state.services import Services
from modbot.plugins.settings import Settings
from modbot.values.job_kinds import Stage


class SendTianyuFeedback(Action[Settings]):
    """The job's target is Tianyu's `feedbackType`."""

    stage = Stage.LATER

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        [task] = tasks
        settings = services.communities.config.file.verification
        call = await services.store.read(lambda tx: tx.verifications.call_of(task.case.id))
        if not (settings and settings.tianyu and call):
            return Outcome("skipped")
        async with contextlib.aclosing(Tianyu(settings.tianyu, self.clock)) as tianyu:
            try:
                await tianyu.feedback(call, int(task.job.target))
            except (Refused, SetupError) as error:
                raise Refused(f"Tianyu took no feedback: {error}.") from None
        return Outcome()
