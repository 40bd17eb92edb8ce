"""The way of a message's images, which follow its text through a bounded queue."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from modbot.config.scope import Scope
from modbot.errors import Refused, Unavailable, describe
from modbot.judging.images.image_judge import ImageJudge
from modbot.judging.images.limits import images_in
from modbot.judging.judge import Judge
from modbot.judging.request import request_for
from modbot.lru import Recent
from modbot.moderation.cases.image_evidence import enter_image, is_being_deleted
from modbot.moderation.cases.recorder import CaseInput, CaseRecorder
from modbot.moderation.state.services import Services
from modbot.policy.decide import decide
from modbot.policy.risk import facts_about
from modbot.runtime.recording import record
from modbot.values.chat import Attachment, Message

_MOST_WAITING = 500  # Messages.
_MOST_AT_ONCE = 4
_FETCH_PAUSES = (1, 4)
_OVERFLOW = (
    "Images arrive faster than the bot can judge them, so some go unjudged: "
    "use a provider that takes images, or slow the chat down."
)


class ImageQueue:
    """Whoever gets a place from `admit` calls `moderate`, and then `leave`."""

    def __init__(
        self,
        services: Services,
        judge: Judge,
        image_judge: ImageJudge,
        recorder: CaseRecorder,
        wake_enforcer: Callable[[], None],
    ) -> None:
        self._services = services
        self._judge = judge
        self._image_judge = image_judge
        self._enter = partial(enter_image, recorder)
        self._wake_enforcer = wake_enforcer
        self._waiting = 0
        self._turns = asyncio.Semaphore(_MOST_AT_ONCE)
        self._admitted: Recent[int, int] = Recent(10_000)

    def admit(self, message: Message) -> bool:
        """Take a place for a message, if it has images to judge and there is room."""
        if not (message.attachments and (images := images_in(message)) and self._wants(message)):
            return False
        # An edit can replace the case's evidence, so the images have to join it again.
        which = hash((message.community.id, message.id))
        version = hash((message.content, message.preview, *(image.key for image in images)))
        if self._admitted.get(which) == version:
            return False
        if self._waiting >= _MOST_WAITING:
            self._count("overflow", len(images))
            self._services.alerts.tell(_OVERFLOW)
            return False
        self._admitted.put(which, version)
        self._waiting += 1
        return True

    def leave(self) -> None:
        self._waiting -= 1

    async def moderate(self, message: Message) -> None:
        async with self._turns:
            for image in images_in(message):
                if await self._services.store.read(partial(is_being_deleted, message=message)):
                    self._count("skipped")
                elif case_input := await self._case_input(message, image):
                    await record(self._services, case_input, self._enter)
                    self._wake_enforcer()

    def _wants(self, message: Message) -> bool:
        community, scope = self._place(message)
        return (
            self._services.communities.is_moderated(community)
            and not scope.policy.exempt.covers(message.author, message.room)
            and self._image_judge.can_judge(scope, community)
        )

    def _place(self, message: Message) -> tuple[str, Scope]:
        community = self._services.communities.current(message.community.id)
        return community, self._services.communities.scope(community, message.room.scopes)

    async def _case_input(self, message: Message, image: Attachment) -> CaseInput | None:
        """None for an image that no rule minds, or that cannot be judged."""
        services, (community, scope) = self._services, self._place(message)
        standing = await services.standings.of(community, message.author.id)
        facts = facts_about(message.author, standing, services.clock.now(), edited=message.edited)
        about = request_for(message, facts, scope.biz_type)
        try:
            data = await self._fetch(community, image)
            picture, judgement = await self._image_judge.examine(scope, community, about, data)
        except Refused:
            self._count("unreadable")
            return None
        except Exception as error:  # Trying for ever would hold up every image behind it.
            self._count("failed")
            services.alerts.tell(f"An image could not be judged: {describe(error)}")
            return None
        self._count("judged")
        facts = replace(facts, risk_level=max(facts.risk_level, judgement.risk_level))
        if decide(scope.policy, judgement.verdicts, facts).rule is None:
            return None
        return CaseInput(
            community=community,
            message=message,
            policy=scope.policy,
            judgement=judgement,
            evidence=replace(await self._judge.evidence(scope, message), images=(picture,)),
            facts=facts,
            now=services.clock.now(),
        )

    async def _fetch(self, community: str, image: Attachment) -> bytes:
        for pause in _FETCH_PAUSES:
            try:
                return await self._image_judge.fetch(community, image)
            except Unavailable as error:
                await self._services.clock.sleep(error.retry_after or pause)
        return await self._image_judge.fetch(community, image)

    def _count(self, outcome: str, images: int = 1) -> None:
        self._services.metrics.images.labels(outcome).inc(images)
