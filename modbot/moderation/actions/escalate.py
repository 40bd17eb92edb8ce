"""The `escalate` action, and the other cards that go to the review room."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from modbot.moderation.actions.base import Action, DueJob, Outcome
from modbot.moderation.cards.case import case_card
from modbot.moderation.cards.lists import MOST_LISTED, case_list
from modbot.moderation.state.services import Services
from modbot.plugins.settings import Settings
from modbot.values.cards import Card
from modbot.values.cases import Case
from modbot.values.chat import platform_of
from modbot.values.decisions import Order

_MOST_CARDS = 8
DAILY = timedelta(days=1)
_NO_ROOM = Outcome("skipped", "The community has no review room; /setup makes one.")


class Escalate(Action[Settings]):
    """Put the case before the moderators, in the review room."""

    most_at_once = 200

    @classmethod
    def lane(cls, case: Case, order: Order, room: str) -> str:
        return f"cards {case.community}"

    def batch(self, waiting: Sequence[DueJob]) -> Sequence[DueJob]:
        """In a rush, one list takes the place of many cards. An appeal always has its own."""
        alike = [
            task
            for task in waiting
            if task.job.order.name == "escalate" and task.case.appeal is None
            if task.case.scopes == waiting[0].case.scopes
        ]
        return alike if len(alike) > _MOST_CARDS and alike[0] is waiting[0] else waiting[:1]

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        task, case = tasks[0], tasks[0].case
        adapter, words = services.adapter(case.community), services.communities.words(case)
        room = services.communities.review_room(case.community, case.scopes)
        if room is None:
            return _NO_ROOM
        if len(tasks) > 1:
            first = list({each.case.id: each.case for each in tasks[:MOST_LISTED]}.values())
            card = case_list(words.text("list.rush", count=len(tasks)), first, words)
            await adapter.post(room, replace(card, key=task.key))
            return Outcome(pause=10 * adapter.post_interval)
        message = await adapter.post(room, await self._card(task, services))
        address = services.communities.current(f"{platform_of(case.community)}:{room}")
        await services.store.write(lambda tx: tx.reviews.add_card(case.id, address, message))
        return Outcome()

    @staticmethod
    async def _card(task: DueJob, services: Services) -> Card:
        case = task.case
        history = await services.store.read(
            lambda tx: tx.cases.of_member(case.community, case.member, limit=6)
        )
        return case_card(case, history, services.communities.words(case), task.key)


class RefreshCards(Escalate):
    """Bring the case's cards up to date."""

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        [task] = tasks
        posted = await services.store.read(lambda tx: tx.reviews.cards_of(task.case.id))
        for address, message in posted:
            card = await self._card(task, services)
            await services.adapter(address).edit(address.partition(":")[2], message, card)
        return Outcome()


class ReportFailure(Action[Settings]):
    """Tell moderators why an action failed, once a day for each cause. The target is the action."""

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        [task] = tasks
        case = task.case
        failed = [j for j in case.jobs if j.order.name == task.job.target and j.status == "failed"]
        cause = failed[-1].detail
        words = services.communities.words(case)
        line = words.line("problem.failed", case=case.id, action=task.job.target, cause=cause)
        card = Card(title=words.text("problem.title"), lines=(line,), key=task.key)
        room = services.communities.review_room(case.community, case.scopes)
        if room is None:
            if by := case.decided_by or case.made_by:  # Whoever asked for it should know.
                await services.adapter(case.community).tell(by.moderator, card)
            return Outcome() if by else _NO_ROOM
        return await post_once(case.community, cause, DAILY, room, card, services)


async def post_once(
    community: str, topic: str, within: timedelta, room: str, card: Card, services: Services
) -> Outcome:
    """Post a card, unless one on the same topic went out lately."""
    now = services.clock.now()
    told = await services.store.read(lambda tx: tx.communities.last_told(community, topic))
    if told and now - told < within:
        return Outcome("skipped", "The moderators have been told.")
    await services.adapter(community).post(room, card)
    await services.store.write(lambda tx: tx.communities.mark_told(community, topic, now))
    return Outcome()
