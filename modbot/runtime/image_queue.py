"""Judges a message's images after its text, a few at a time."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import replace
from functools import partial

from cachetools import LRUCache

from modbot.backoff import Backoff
from modbot.clock import Clock
from modbot.config.scope import Scope
from modbot.errors import Refused, Unavailable, describe
from modbot.judging.images.image_judge import ImageJudge
from modbot.judging.images.limits import images_in
from modbot.judging.request import request_for
from modbot.moderation.cases.case_input import CaseInput, CaseInputFactory
from modbot.moderation.cases.image_evidence import is_being_deleted, record_image
from modbot.moderation.cases.recorder import CaseRecorder
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.member_cache import MemberCache
from modbot.moderation.state.metrics import Metrics
from modbot.policy.decide import decide
from modbot.policy.posts import posts_of
from modbot.policy.risk import facts_about
from modbot.store.store import Store
from modbot.values.chat import Attachment, Message

Task = asyncio.Task[None]
Work = Callable[[Message], Awaitable[None]]

_MOST_WAITING = 500  # Messages.
_MOST_AT_ONCE = 4
_FETCH_TRIES = 3
_BACKOFF = Backoff(first=2, longest=3)
_OVERFLOW = (
    "Images arrive faster than the bot can judge them, so some go unjudged: "
    "use a provider that takes images, or slow the chat down."
)


class ImageQueue:
    """A bounded queue of messages whose images wait to be judged."""

    def __init__(
        self,
        *,
        store: Store,
        clock: Clock,
        communities: CommunityDirectory,
        members: MemberCache,
        image_judge: ImageJudge,
        inputs: CaseInputFactory,
        recorder: CaseRecorder,
        alerts: Alerts,
        metrics: Metrics,
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._members = members
        self._image_judge = image_judge
        self._inputs = inputs
        self._recorder = recorder
        self._alerts = alerts
        self._metrics = metrics
        self._waiting = 0
        self._turns = asyncio.Semaphore(_MOST_AT_ONCE)
        self._admitted: LRUCache[int, int] = LRUCache(10_000)

    def submit(self, message: Message, start: Callable[[Work], Task]) -> Task | None:
        """Have `start` run the judging in a task, if the message has images and there is room."""
        if not self._admits(message):
            return None
        self._waiting += 1
        task = start(self._moderate)
        task.add_done_callback(self._leave)
        return task

    def _admits(self, message: Message) -> bool:
        if not ((images := images_in(message)) and self._wants(message)):
            return False
        # An edit can replace the case's evidence, so the images have to join it again.
        which = hash((message.community.id, message.id))
        version = hash((message.content, message.preview, *(image.key for image in images)))
        if self._admitted.get(which) == version:
            return False
        if self._waiting >= _MOST_WAITING:
            self._count("overflow", len(images))
            self._alerts.tell(_OVERFLOW)
            return False
        self._admitted[which] = version
        return True

    def _leave(self, _: Task) -> None:
        self._waiting -= 1

    async def _moderate(self, message: Message) -> None:
        async with self._turns:
            for image in images_in(message):
                if await self._store.read(partial(is_being_deleted, message=message)):
                    self._count("skipped")
                elif case_input := await self._case_input(message, image):
                    await self._recorder.record(case_input, record_image)

    def _wants(self, message: Message) -> bool:
        community, scope = self._where(message)
        return (
            self._communities.is_moderated(community)
            and not scope.policy.exempt.covers(message.author, message.room)
            and self._image_judge.can_judge(scope, community)
        )

    def _where(self, message: Message) -> tuple[str, Scope]:
        community = self._communities.current(message.community.id)
        return community, self._communities.scope(community, message.room.scopes)

    async def _case_input(self, message: Message, image: Attachment) -> CaseInput | None:
        """None for an image that no rule minds, or that cannot be judged."""
        community, scope = self._where(message)
        standing = await self._members.standing(community, message.author.id)
        facts = facts_about(
            message.author,
            standing,
            self._clock.now(),
            edited=message.edited,
            posts=posts_of(standing, before=message.sent_at),
            message=message,
        )
        about = request_for(message, facts, scope.biz_type)
        try:
            data = await self._fetch(community, image)
            picture, judgement = await self._image_judge.judge(scope, community, about, data)
        except Refused:
            self._count("unreadable")
            return None
        except Exception as error:  # Trying for ever would hold up every image behind it.
            self._count("failed")
            self._alerts.tell(f"An image could not be judged: {describe(error)}")
            return None
        self._count("judged")
        facts = replace(facts, risk_level=max(facts.risk_level, judgement.risk_level))
        if decide(scope.policy, judgement.verdicts, facts).rule is None:
            return None
        given = await self._inputs.judged(scope, message, facts, judgement)
        return replace(given, evidence=replace(given.evidence, images=(picture,)))

    async def _fetch(self, community: str, image: Attachment) -> bytes:
        for failures in range(1, _FETCH_TRIES):
            try:
                return await self._image_judge.fetch(community, image)
            except Unavailable as error:
                await self._clock.sleep(error.retry_after or _BACKOFF.after(failures))
        return await self._image_judge.fetch(community, image)

    def _count(self, outcome: str, images: int = 1) -> None:
        self._metrics.images.labels(outcome).inc(images)
