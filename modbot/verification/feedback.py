"""Sends moderators' feedback on an account on to Tianyu."""

import contextlib
from collections.abc import Sequence

from modbot.actions.base import Action, Outcome, Task
from modbot.errors import Refused, SetupError
from modbot.plugins.settings import Settings
from modbot.state.services import Services
from modbot.store.jobs import Stage
from modbot.verification.tianyu import Tianyu


class Feedback(Action[Settings]):
    """The job's target is Tianyu's `feedbackType`."""

    stage = Stage.LATER

    async def perform(self, tasks: Sequence[Task], services: Services) -> Outcome:
        [task] = tasks
        settings = services.communities.config.file.verification
        call = await services.store.read(
            lambda records: records.verifications.call_of(task.case.id)
        )
        if not (settings and settings.tianyu and call):
            return Outcome("skipped")
        async with contextlib.aclosing(Tianyu(settings.tianyu, self.clock)) as tianyu:
            try:
                await tianyu.feedback(call, int(task.job.target))
            except (Refused, SetupError) as error:
                raise Refused(f"Tianyu took no feedback: {error}.") from None
        return Outcome()
