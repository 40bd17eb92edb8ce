"""All that waits for a community's moderators, and deciding several of those cases at once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from modbot.errors import Refused, Unavailable
from modbot.moderation.actor import Actor
from modbot.moderation.appeals import Appeals
from modbot.moderation.cards.case import HISTORY_SHOWN
from modbot.moderation.cards.rulings import Ruling, rulings_for
from modbot.moderation.cards.shared import can_share_card
from modbot.moderation.cleanup import Cleanup
from modbot.moderation.denied import Denied
from modbot.moderation.lookups import Shown, require_as_shown
from modbot.moderation.reviews import Reviews
from modbot.store.store import Store, Transaction
from modbot.values.cases import Case

_MOST_REVIEWS, _MOST_APPEALS, _MOST_HOLDS = 20, 10, 10
_MOST_TOGETHER = 10


@dataclass(frozen=True, slots=True)
class QueueEntry:
    """What one decision is about: a case, or one member's doubtful messages."""

    cases: Sequence[Case]
    history: Sequence[Case]
    """The member's newest cases."""
    rulings: Sequence[Ruling]
    """What the actor can answer."""


@dataclass(frozen=True, slots=True)
class QueuePart:
    """The first of the reviews, the appeals or the holds."""

    name: str
    entries: Sequence[QueueEntry]
    total: int
    """Of cases, shown or not."""

    @property
    def unshown(self) -> int:
        return self.total - sum(len(entry.cases) for entry in self.entries)


@dataclass(frozen=True, slots=True)
class RulingOutcome:
    """Cases that were decided together, or why they were not."""

    numbers: Sequence[int]
    failure: Denied | Refused | Unavailable | None = None


class ReviewQueue:
    """The queue. Each decision is that of a card's button."""

    def __init__(self, store: Store, reviews: Reviews, appeals: Appeals, cleanup: Cleanup) -> None:
        self._store = store
        self._reviews = reviews
        self._appeals = appeals
        self._cleanup = cleanup

    async def waiting(self, actor: Actor, community: str) -> list[QueuePart]:
        await actor.require_moderator(community)

        async def read(tx: Transaction) -> list[QueuePart]:
            lists = {
                "reviews": await tx.case_lists.in_review(community, _MOST_REVIEWS),
                "appeals": await tx.case_lists.appealed(community, _MOST_APPEALS),
                "holds": await tx.case_lists.held(community, _MOST_HOLDS),
            }
            cases = await tx.cases.numbered([n for each in lists.values() for n in each.numbers])
            members = {case.member for case in cases.values()}
            more = await tx.case_lists.of_members(community, members, HISTORY_SHOWN, _MOST_TOGETHER)
            cases |= await tx.cases.numbered(set(more) - cases.keys())
            newest = sorted(cases.values(), key=lambda case: -case.id)
            return [
                QueuePart(name, _entries(actor, [cases[n] for n in numbers], newest), total)
                for name, (numbers, total) in lists.items()
            ]

        return await self._store.read(read)

    async def decide(
        self, actor: Actor, community: str, ruling: Ruling, shown: Shown, note: str = ""
    ) -> list[RulingOutcome]:
        """Decide the cases that still are as shown. A refusal of one does not stop the others."""
        await actor.require_moderator(community)
        cases = await self._store.read(lambda tx: tx.cases.numbered(shown))
        outcomes, fit = [], []
        for number in shown:
            try:
                fit.append(_fit_for(ruling, number, cases.get(number), community, shown))
            except Denied as denial:
                outcomes.append(RulingOutcome([number], denial))
        for group in _together(fit):
            revisions = {case.id: shown[case.id] for case in group}
            try:
                decided = await self._rule(actor, ruling, revisions, note)
            except (Denied, Refused, Unavailable) as failure:
                outcomes.append(RulingOutcome(list(revisions), failure))
                continue
            outcomes.append(RulingOutcome(decided))
            for number in revisions.keys() - decided:
                outcomes.append(RulingOutcome([number], Denied("deny.decided", case=number)))
        return outcomes

    async def _rule(self, actor: Actor, ruling: Ruling, shown: Shown, note: str) -> list[int]:
        first = min(shown)
        match ruling:
            case "confirm":
                return await self._reviews.confirm(actor, first, note, shown=shown)
            case "dismiss":
                return await self._reviews.dismiss(actor, first, note, shown=shown)
            case "spam":
                await self._cleanup.spam_cases(actor, first, note, shown=shown)
            case "seen":
                await self._reviews.mark_seen(actor, first)
            case "accept" | "reject":
                accept = ruling == "accept"
                await self._appeals.decide(actor, first, accept=accept, note=note, shown=shown)
        return sorted(shown)


def queue_entry(actor: Actor, cases: Sequence[Case], history: Sequence[Case]) -> QueueEntry:
    common = [x for x in rulings_for(cases[0]) if all(x in rulings_for(case) for case in cases)]
    return QueueEntry(cases, history, () if cases[0].member == actor.member.id else common)


def _fit_for(ruling: Ruling, number: int, case: Case | None, community: str, shown: Shown) -> Case:
    if case is None or case.community != community:
        raise Denied("deny.no_case", case=number)
    if not rulings_for(case):
        raise Denied("deny.decided", case=number)
    require_as_shown(case, shown)
    if ruling not in rulings_for(case):
        raise Denied("deny.other_decision", case=number)
    return case


def _together(cases: Iterable[Case]) -> list[list[Case]]:
    """Group each member's doubts, as their shared card does."""
    groups: dict[str | int, list[Case]] = {}
    for case in cases:
        groups.setdefault(case.member if can_share_card(case) else case.id, []).append(case)
    return list(groups.values())


def _entries(actor: Actor, first: Sequence[Case], newest: Sequence[Case]) -> list[QueueEntry]:
    entries = []
    for case, *_ in _together(first):
        theirs = [each for each in newest if each.member == case.member]
        # Also the doubts that rank lower, which would cost another strike if decided later.
        cases = [*filter(can_share_card, reversed(theirs))] if can_share_card(case) else [case]
        entries.append(queue_entry(actor, cases, theirs[:HISTORY_SHOWN]))
    return entries
