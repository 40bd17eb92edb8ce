"""The `escalate` action, and the other cards that go to the review room."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import partial

from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.cards.case import HISTORY_SHOWN, case_card
from modbot.moderation.cards.lists import MOST_LISTED, case_list
from modbot.moderation.cards.shared import can_share_card, is_urgent, shared_card
from modbot.plugins.optional_methods import implements
from modbot.plugins.settings import Settings
from modbot.store.reviews import PostedCard
from modbot.store.store import Transaction
from modbot.values.cards import Card
from modbot.values.cases import Case
from modbot.values.chat import bare_id, platform_of
from modbot.values.job_kinds import ESCALATE, PURGE, PURGE_DELETE, REPORT_FAILURE
from modbot.values.sign_ins import OPERATOR

_MOST_CARDS = 8
DAILY = timedelta(days=1)
NO_REVIEW_ROOM = Outcome("skipped", "The community has no review room; /setup makes one.")


class Escalate(Action[Settings]):
    """Put the case before the moderators, in the review room."""

    most_at_once = 200
    shares_a_post = True

    def choose_batch(self, waiting: Sequence[DueJob]) -> Sequence[DueJob]:
        """In a rush, one list takes the place of many members' cards."""
        alike = [
            due
            for due in waiting
            if due.job.kind is ESCALATE and not is_urgent(due.case)
            if due.case.scopes == waiting[0].case.scopes
        ]
        cards = {due.case.member if can_share_card(due.case) else due.job.id for due in alike}
        return alike if len(cards) > _MOST_CARDS and alike[0] is waiting[0] else waiting[:1]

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
        address = context.communities.current(f"{platform_of(case.community)}:{room}")
        shares = can_share_card(case) and implements(adapter, "edit")
        if shares and (posted := await context.store.write(partial(_join_card, case, address))):
            card = await _draw(case, posted, context)
            if await adapter.edit(room, posted.message, card) is False:  # Somebody deleted it.
                message = await adapter.post(room, replace(card, key=due.key))
                await context.store.write(lambda tx: tx.reviews.replace_card(posted, message, case))
            return Outcome()
        message = await adapter.post(room, replace(await _draw(case, None, context), key=due.key))
        position = 0 if shares else None
        await context.store.write(
            lambda tx: tx.reviews.add_card(case.id, address, message, position)
        )
        return Outcome()


class RefreshCards(Action[Settings]):
    """Bring the case's cards up to date."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        case = batch[0].case
        if not implements(context.adapter, "edit"):
            return Outcome("skipped", "The adapter cannot update a card.")
        for posted in await context.store.read(lambda tx: tx.reviews.cards_of(case.id)):
            card = await _draw(case, posted, context)
            await context.adapter.edit(bare_id(posted.address), posted.message, card)
        return Outcome()


async def _join_card(case: Case, address: str, tx: Transaction) -> PostedCard | None:
    """Add the case to its member's open card in that room, if there is one."""
    if (card := await tx.reviews.shared_card(case, address)) is None:
        return None
    if all(own.message != card.message for own in await tx.reviews.cards_of(case.id)):
        await tx.reviews.add_card(case.id, address, card.message, (card.position or 0) + 1)
    return card


async def _draw(case: Case, posted: PostedCard | None, context: JobContext) -> Card:
    async def read(tx: Transaction) -> tuple[list[Case], list[Case]]:
        history = await tx.cases.of_member(case.community, case.member, HISTORY_SHOWN)
        if posted is None or posted.position is None:
            return history, [case]
        return history, await tx.cases.on_card(posted.address, posted.message, case)

    history, cases = await context.store.read(read)
    words = context.communities.words(case)
    return shared_card(cases, history, words) if len(cases) > 1 else case_card(case, history, words)


class ReportFailure(Action[Settings]):
    """Tell moderators why an action failed, once a day for each cause. The target is the action."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        case = due.case
        failed = [j for j in case.jobs if j.order.name == due.job.target and j.status == "failed"]
        cause, action = failed[-1].detail, due.job.target
        if action == PURGE_DELETE.name:  # One purge can fail for hundreds of messages.
            reports = [job.id for job in case.jobs_of(REPORT_FAILURE) if job.target == action]
            if due.job.id != reports[0]:
                return Outcome("skipped", "The moderators have been told.")
            action = PURGE.name
        words = context.communities.words(case)
        named = words.text_or(f"action.{action}", action)
        line = words.line("problem.failed", case=case.id, action=named, cause=cause)
        card = Card(title=words.text("problem.title"), lines=(line,), key=due.key)
        room = context.communities.review_room(case.community, case.scopes)
        if room is None:
            by = case.decided_by or case.made_by
            if by is None or by.moderator in ("", OPERATOR):
                return NO_REVIEW_ROOM
            await context.adapter.tell(by.moderator, card)  # Whoever asked for it should know.
            return Outcome()
        return await post_once(case.community, cause, DAILY, room, card, context)


async def post_once(
    community: str,
    topic: str,
    within: timedelta,
    room: str,
    card: Card,
    context: JobContext,
    then: Callable[[str], Awaitable[None]] | None = None,
) -> Outcome:
    """Post a card, unless one on the same topic went out lately. `then` gets its id."""
    now = context.clock.now()
    told = await context.store.read(lambda tx: tx.communities.last_told(community, topic))
    if told and now - told < within:
        return Outcome("skipped", "The moderators have been told.")
    message = await context.adapter.post(room, card)
    await context.store.write(lambda tx: tx.communities.mark_told(community, topic, now))
    if then:
        await then(message)
    return Outcome()
