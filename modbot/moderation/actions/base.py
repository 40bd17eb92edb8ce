"""The interface of an action: the code that carries out one kind of job."""

from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, ClassVar

from modbot.clock import Clock
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.recent_messages import RecentMessages
from modbot.plugins.adapter import Adapter
from modbot.plugins.base import Plugin, S
from modbot.plugins.context import Context, FunctionPlugin
from modbot.plugins.settings import Settings
from modbot.store.store import Store
from modbot.text.characters import without_surrogates
from modbot.values.cases import Case, Job, JobStatus
from modbot.values.chat import Community
from modbot.values.job_kinds import AFTER_ABSENCE
from modbot.values.new_job import NewJob

_MOST_ATTEMPTS = 30  # About two hours.


@dataclass(frozen=True, slots=True)
class DueJob:
    """A job that can start, with its case."""

    job: Job
    case: Case

    @property
    def key(self) -> str:
        """A `Card.key` that is the same for every try."""
        return f"{self.job.id}-{self.job.created_at.timestamp():.0f}"

    @property
    def is_last_try(self) -> bool:
        return self.job.attempts >= _MOST_ATTEMPTS and not self.job.kind.lifts

    @property
    def is_command(self) -> bool:
        """Whether it does what a moderator's command said, rather than follows from that."""
        case, job = self.case, self.job
        is_named = case.opened_by == "manual" and case.sub_label == job.order.name
        return is_named and (job.target == AFTER_ABSENCE or job.id == case.jobs_of(job.kind)[0].id)

    @property
    def reason(self) -> str:
        """The entry for the platform's audit log, which by itself names only the bot."""
        case = self.case
        by = case.made_by or case.decided_by
        if self.job.kind.lifts and not self.is_command:
            by = case.decided_by  # Whoever imposed a sanction is not the one who ends it.
        if by is None or not by.moderator:
            return f"modbot case {case.id}: {case.rule}"
        entry = f"modbot case {case.id}, by {by.name} ({by.moderator}): {by.text or case.rule}"
        # It travels in a header, which takes neither line breaks nor half an emoji.
        return without_surrogates(" ".join(entry.split()))


@dataclass(frozen=True, slots=True)
class JobContext:
    """What a built-in action works with."""

    adapter: Adapter[Any]
    """That of the batch's community."""
    store: Store
    communities: CommunityDirectory
    clock: Clock
    recent: RecentMessages


@dataclass(frozen=True, slots=True)
class Outcome:
    """How a batch ended."""

    status: JobStatus = "done"
    detail: str = ""
    then: tuple[NewJob, ...] = ()
    """Further jobs for the first case, stored together with this outcome."""
    refused: Mapping[int, str] = field(default_factory=dict)
    """The jobs that failed while the rest of the batch did not, by id, with the cause."""
    pause: float = 0
    """Seconds before the lane's next batch."""
    again_at: datetime | None = None
    """If set, the jobs have not ended: they wait for something, and run again then."""


class Action(Plugin[S], ABC):
    """A plugin that carries out jobs, a batch at a time. Their `JobKind` says in what order."""

    kind = "action"
    most_at_once: ClassVar[int] = 1
    """How many of the lane's jobs for one room `choose_batch` may choose from."""
    shares_a_post: ClassVar[bool] = False
    """If so, a batch is stored before it is sent, with its first job's id as each one's target.

    A platform drops a post whose key it has just seen, so each try must be for the same jobs.
    """

    def choose_batch(self, waiting: Sequence[DueJob]) -> Sequence[DueJob]:
        """Choose what to do in one go. It must include the first."""
        return waiting

    @abstractmethod
    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        """Do it, or raise `Refused` or `Unavailable`. After a crash it may be asked again."""


ActionFunction = Callable[[Case, Context[Any]], Awaitable[None]]


def action(*, settings: type[Settings] = Settings) -> Callable[[ActionFunction], type[Action[Any]]]:
    """Make an action of a function. It runs once the case's deletions and sanction have ended."""

    def wrap(function: ActionFunction) -> type[Action[Any]]:
        class FunctionAction(FunctionPlugin, Action[Any]):
            __module__ = function.__module__
            __doc__ = function.__doc__
            settings_model = settings

            async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
                case = batch[0].case
                name = context.communities.name(case.community)
                await function(case, self.context(Community(id=case.community, name=name)))
                return Outcome()

        FunctionAction.__name__ = function.__name__
        return FunctionAction

    return wrap
