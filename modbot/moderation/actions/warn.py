"""The `warn` action, and the other ways in which a member hears of their case."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from modbot.errors import Refused, Unavailable
from modbot.moderation.actions.base import Action, DueJob, Outcome
from modbot.moderation.cards.notices import private_notice, warning
from modbot.moderation.state.services import Services
from modbot.plugins.settings import Settings
from modbot.values.cards import Card
from modbot.values.cases import Case, JobStatus
from modbot.values.decisions import Order
from modbot.values.job_kinds import Stage
from modbot.values.new_job import NewJob

_MOST_MEMBERS = 10  # Their lines fit in one message on every platform.
_TRIES_BEFORE_GOING_AHEAD = 2


class Warn(Action[Settings]):
    """Tell the member the rule and their strikes, in the room where they wrote."""

    most_at_once = 30

    @classmethod
    def job(cls, case: Case, order: Order, **details: Any) -> NewJob:
        return replace(super().job(case, order, **details), room=case.room)

    def batch(self, waiting: Sequence[DueJob]) -> Sequence[DueJob]:
        members = list(dict.fromkeys(task.case.member for task in waiting))[:_MOST_MEMBERS]
        return [task for task in waiting if task.case.member in members]

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        first = tasks[0]
        if not first.case.room:
            await _tell_in_private(tasks, services)
            return Outcome("skipped", "It is told in private.")
        adapter = services.adapter(first.case.community)
        words = services.communities.words(first.case)
        try:
            await adapter.post(first.case.room, warning([t.case for t in tasks], words, first.key))
        except Refused:
            await _tell_in_private(tasks, services)
            raise
        return Outcome(pause=adapter.post_interval)


class SendNotice(Action[Settings]):
    """Tell the member in private: of a mute, or of a warning that the room refused."""

    stage = Stage.LAST

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        [task] = tasks
        if task.case.is_void:
            return Outcome("cancelled")
        return await _notify(task, task.case.sanction, services)


class RetractNotice(Action[Settings]):
    """Take back the notice of a kick or a ban that then failed."""

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        case = tasks[0].case
        if not case.did("notice"):
            return Outcome("skipped")
        line = services.communities.words(case).line("notice.withdrawn", case=case.id)
        await services.adapter(case.community).tell(case.member, Card(lines=(line,)))
        return Outcome()


async def _notify(task: DueJob, sanction: Order | None, services: Services) -> Outcome:
    """Send the private notice. If the member cannot be reached, say it in the room."""
    case, adapter = task.case, services.adapter(task.case.community)
    words = services.communities.words(case)
    try:
        card = private_notice(case, sanction, words, f"{task.key}n", adapter.install_url)
        await adapter.tell(case.member, card)
    except Refused as refusal:
        return _undelivered(case, refusal)
    return Outcome()


async def announce(task: DueJob, services: Services) -> tuple[NewJob, ...]:
    """Send the notice before a kick or a ban, after which Discord would not deliver it.

    Returns the jobs to queue once the sanction has happened.
    """
    if task.case.did("notice"):
        return ()
    try:
        outcome = await _notify(task, task.job.order, services)
    except Unavailable as error:
        if task.job.attempts < _TRIES_BEFORE_GOING_AHEAD:
            raise
        outcome = _undelivered(task.case, error)
    await _add_notice(task.case, services, outcome.status, outcome.detail)
    return outcome.then


def _undelivered(case: Case, cause: Exception) -> Outcome:
    then = () if case.has("warn") else (Warn.job(case, Order("warn")),)
    return Outcome("failed", f"The notice was not delivered. {cause}", then)


async def _tell_in_private(tasks: Sequence[DueJob], services: Services) -> None:
    for task in {task.case.member: task for task in tasks}.values():
        if not task.case.has("notice"):
            await _add_notice(task.case, services)


async def _add_notice(
    case: Case, services: Services, status: JobStatus = "due", detail: str = ""
) -> None:
    notice = replace(SendNotice.job(case, Order("notice")), status=status, detail=detail)
    now = services.clock.now()
    await services.store.write(lambda tx: tx.jobs.add(case, [notice], now))
