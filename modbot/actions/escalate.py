"""The `escalate` action, and the report of an action that failed."""

from collections.abc import Sequence
from datetime import timedelta

from modbot.actions.base import Action, Outcome, Task
from modbot.cards.records import case_card
from modbot.plugins.settings import Settings
from modbot.state.services import Services
from modbot.values.cards import Card

_REPORT_AGAIN_AFTER = timedelta(days=1)
_NO_ROOM = Outcome("skipped", "The community has no review room.")


class Escalate(Action[Settings]):
    """Put the case before the moderators, in the review room."""

    async def perform(self, tasks: Sequence[Task], services: Services) -> Outcome:
        [task] = tasks
        room = services.communities.review_room(task.case)
        if room is None:
            return _NO_ROOM
        card = case_card(task.case, services.communities.words(task.case), task.key)
        await services.adapter(task.case.community).post(room, card)
        return Outcome()


class Report(Action[Settings]):
    """Tell moderators why an action failed, once a day for each cause. The target is the action."""

    async def perform(self, tasks: Sequence[Task], services: Services) -> Outcome:
        [task] = tasks
        case, now = task.case, services.clock.now()
        failed = [j for j in case.jobs if j.order.name == task.job.target and j.status == "failed"]
        cause = failed[-1].detail
        room = services.communities.review_room(case)
        if room is None:
            return _NO_ROOM
        told = await services.store.read(lambda r: r.communities.last_told(case.community, cause))
        if told and now - told < _REPORT_AGAIN_AFTER:
            return Outcome("skipped", "The moderators have been told.")
        words = services.communities.words(case)
        line = words.line("problem.failed", case=case.id, action=task.job.target, cause=cause)
        card = Card(title=words.text("problem.title"), lines=(line,), key=task.key)
        await services.adapter(case.community).post(room, card)
        await services.store.write(lambda r: r.communities.mark_told(case.community, cause, now))
        return Outcome()
