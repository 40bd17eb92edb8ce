"""Sends moderators' feedback on an account on to Tianyu."""

import contextlib
from collections.abc import Sequence

from modbot.errors import Refused, SetupError
from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.gate.tianyu import Tianyu
from modbot.plugins.settings import Settings


class SendTianyuFeedback(Action[Settings]):
    """Send the feedback. The job's target is Tianyu's `feedbackType`."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        settings = context.communities.config.file.verification
        call = await context.store.read(lambda tx: tx.verifications.call_of(due.case.id))
        if not (settings and settings.tianyu and call):
            return Outcome("skipped")
        proxy = context.communities.config.proxy
        async with contextlib.aclosing(Tianyu(settings.tianyu, self.clock, proxy)) as tianyu:
            try:
                await tianyu.feedback(call, int(due.job.target))
            except (Refused, SetupError) as error:
                raise Refused(f"Tianyu took no feedback: {error}.") from None
        return Outcome()
