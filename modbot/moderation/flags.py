"""Flagging what the bot missed, and withdrawing feedback."""

from dataclasses import dataclass, replace

from modbot.clock import Clock
from modbot.judging.images.image_judge import ImageJudge
from modbot.judging.images.limits import images_in
from modbot.moderation.actor import Actor
from modbot.moderation.cases.case_input import CaseInput, CaseInputFactory, case_input_of
from modbot.moderation.cases.feedback import record_miss
from modbot.moderation.cases.manual import record_flag
from modbot.moderation.denied import Denied
from modbot.moderation.lookups import CaseLookups
from modbot.moderation.state.communities import CommunityDirectory
from modbot.store.cases import subject_of
from modbot.store.store import Store, Transaction
from modbot.values.cases import Case
from modbot.values.chat import Message


@dataclass(frozen=True, slots=True)
class Flagged:
    """The result of a flag."""

    case: Case
    has_every_image: bool
    """False where an image could not be read, so that its copies will not be recognised."""


class Flags:
    """A moderator's ways to block a message and its copies. A refusal raises `Denied`."""

    def __init__(
        self,
        store: Store,
        clock: Clock,
        communities: CommunityDirectory,
        inputs: CaseInputFactory,
        image_judge: ImageJudge,
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._inputs = inputs
        self._image_judge = image_judge
        self._lookups = CaseLookups(store, clock)

    async def flag_message(self, actor: Actor, message: Message, reason: str = "") -> Flagged:
        case_input = await self._inputs.unjudged(message)
        return await self._flag(actor, case_input, subject_of(message), reason)

    async def flag_case(self, actor: Actor, number: int, reason: str = "") -> Flagged:
        case = await self._lookups.decidable(actor, number)
        has_content = case.evidence and (case.evidence.text or case.evidence.images)
        if case.is_about_name or not has_content:
            raise Denied("flag.no_text", case=case.id)
        policy = self._communities.scope(case.community, case.scopes).policy
        case_input = case_input_of(case, policy, self._clock.now())
        return await self._flag(actor, case_input, case.subject, reason)

    async def withdraw(self, actor: Actor, number: int) -> None:
        """Take back a case's feedback, whether a flag or a false positive."""
        case = await self._lookups.decidable(actor, number)
        if not await self._store.write(lambda tx: tx.feedback.withdraw(case)):
            raise Denied("flag.no_feedback", case=case.id)

    async def _flag(
        self, actor: Actor, case_input: CaseInput, subject: str, reason: str
    ) -> Flagged:
        community, message = case_input.community, case_input.message
        await actor.require_rank_above(community, message.author)
        # Read first: the file goes when its message is deleted.
        if pictures := await self._image_judge.pictures(message):
            case_input = replace(case_input, evidence=replace(case_input.evidence, images=pictures))

        async def change(tx: Transaction) -> Case:
            earlier = await tx.cases.about(subject)
            case, orders = await record_flag(tx, case_input, actor.remark(reason), earlier)
            actor.require_rights(community, orders)
            await record_miss(tx, case, case_input)
            return case

        hashed = sum(bool(picture.look) for picture in pictures)
        return Flagged(await self._store.write(change), hashed == len(images_in(message)))
