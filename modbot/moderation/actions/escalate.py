"""The `escalate` action, and the other cards that go to the review room."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.cards.case import HISTORY_SHOWN, case_card
from modbot.moderation.cards.lists import MOST_LISTED, case_list
from modbot.plugins.settings import Settings
from modbot.values.cards import Card
from modbot.values.chat import platform_of
from modbot.values.job_kinds import ESCALATE

_MOST_CARDS = 8
DAILY = timedelta(days=1)
NO_REVIEW_ROOM = Outcome("skipped", "The community has no review room; /setup makes one.")


class Escalate(Action[Settings]):
    """Put the case before the moderators, in the review room."""

    most_at_once = 200

    def choose_batch(self, waiting: Sequence[DueJob]) -> Sequence[DueJob]:
        """In a rush, one list takes the place of many cards. An appeal always has its own."""
        alike = [
            due
            for due in waiting
            if due.job.kind is ESCALATE and due.case.appeal is None
            if due.case.scopes == waiting[0].case.scopes
        ]
        return alike if len(alike) > _MOST_CARDS and alike[0] is waiting[0] else waiting[:1]

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        due, case = batch[0], batch[0].case
        adapter, words = context.adapter, context.communities.words(case)
        room = context.communities.review_room(case.community, case.scopes)
        if room is None:
            return NO_REVIEW_ROOM
        if len(batch) > 1:
            first = list({each.case.id: each.case for each in batch[:MOST_LISTED]}.values())
            card = case_list(words.text("list.rush", count=len(batch)), first, words)
            await adapter.post(room, replace(card, key=due.key))
            return Outcome(pause=10 * adapter.post_interval)
        message = await adapter.post(room, await self._card(due, context))
        address = context.communities.current(f"{platform_of(case.community)}:{room}")
        await context.store.write(lambda tx: tx.reviews.add_card(case.id, address, message))
        return Outcome()

    @staticmethod
    async def _card(due: DueJob, context: JobContext) -> Card:
        case = due.case
        history = await context.store.read(
            lambda tx: tx.cases.of_member(case.community, case.member, HISTORY_SHOWN)
        )
        return case_card(case, history, context.communities.words(case), due.key)


class RefreshCards(Escalate):
    """Bring the case's cards up to date."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        posted = await context.store.read(lambda tx: tx.reviews.cards_of(due.case.id))
        for address, message in posted:
            card = await self._card(due, context)
            await context.adapter.edit(address.partition(":")[2], message, card)
        return Outcome()


class ReportFailure(Action[Settings]):
    """Tell moderators why an action failed, once a day for each cause. The target is the action."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        case = due.case
        failed = [j for j in case.jobs if j.order.name == due.job.target and j.status == "failed"]
        cause = failed[-1].detail
        words = context.communities.words(case)
        line = words.line("problem.failed", case=case.id, action=due.job.target, cause=cause)
        card = Card(title=words.text("problem.title"), lines=(line,), key=due.key)
        room = context.communities.review_room(case.community, case.scopes)
        if room is None:
            if by := case.decided_by or case.made_by:  # Whoever asked for it should know.
                await context.adapter.tell(by.moderator, card)
            return Outcome() if by else NO_REVIEW_ROOM
        return await post_once(case.community, cause, DAILY, room, card, context)


async def post_once(
    community: str, topic: str, within: timedelta, room: str, card: Card, context: JobContext
) -> Outcome:
    """Post a card, unless one on the same topic went out lately."""
    now = context.clock.now()
    told = await context.store.read(lambda tx: tx.communities.last_told(community, topic))
    if told and now - told < within:
        return Outcome("skipped", "The moderators have been told.")
    await context.adapter.post(room, card)
    await context.store.write(lambda tx: tx.communities.mark_told(community, topic, now))
    return Outcome()
