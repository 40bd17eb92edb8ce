"""The `purge` action."""

from collections.abc import Sequence

from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.actions.tidy import tidy_join_notices
from modbot.plugins.settings import Settings
from modbot.store.store import Transaction
from modbot.values.job_kinds import BAN, DELETE, KICK, LONGEST_PURGE, PURGE_DELETE
from modbot.values.new_job import new_job


class Purge(Action[Settings]):
    """Delete the member's recent messages in every room: those of 48 hours, or of a given time."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        case, now = due.case, context.clock.now()
        if case.member_kind == "webhook":
            return Outcome("skipped", "A webhook may speak for many people.")
        since = due.job.created_at - (due.job.order.length or LONGEST_PURGE)
        own = case.room, case.message  # An accepted appeal gives back the text of this one.

        async def queue_deletions(tx: Transaction) -> bool:
            if not await tx.jobs.is_due(due.job.id):
                return False
            found = await tx.recent_messages.to_purge(case.community, case.member, since, now)
            jobs = [
                new_job(DELETE if (room, id) == own else PURGE_DELETE, case, target=id, room=room)
                for room, id in found
            ]
            await tx.jobs.add(case, jobs, now)
            return True

        await context.recent.save()
        if not await context.store.write(queue_deletions):
            return Outcome("cancelled")
        if case.has(BAN) or case.has(KICK):  # Also where a moderator had banned them already.
            await tidy_join_notices(case, context)
        return Outcome()
