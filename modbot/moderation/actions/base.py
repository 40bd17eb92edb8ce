"""The interface of an action: something that the enforcer does about a case."""

from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, ClassVar

from modbot.moderation.state.services import Services
from modbot.plugins.base import Plugin, S
from modbot.plugins.detector import Context
from modbot.plugins.settings import Settings
from modbot.values.cases import Case, Job, JobStatus
from modbot.values.decisions import Order
from modbot.values.job_kinds import Stage
from modbot.values.new_job import NewJob


@dataclass(frozen=True, slots=True)
class DueJob:
    """A job with its case."""

    job: Job
    case: Case

    @property
    def key(self) -> str:
        """The same for every try."""
        return f"{self.job.id}-{self.job.created_at.timestamp():.0f}"

    @property
    def reason(self) -> str:
        """For the platform's audit log."""
        return f"modbot case {self.case.id}: {self.case.rule}"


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
    """Seconds for the lane to rest."""


class Action(Plugin[S], ABC):
    """Jobs in one lane run in order, a batch at a time. Lanes never wait for each other."""

    kind = "action"
    stage: ClassVar[Stage] = Stage.TELL
    gives_up: ClassVar[bool] = True
    most_at_once: ClassVar[int] = 1
    """How many of the lane's jobs for one room `batch` may choose from."""

    @classmethod
    def job(
        cls,
        case: Case,
        order: Order,
        *,
        target: str = "",
        room: str = "",
        due_at: datetime | None = None,
    ) -> NewJob:
        lane = cls.lane(case, order, room)
        return NewJob(
            order=order, lane=lane, stage=cls.stage, target=target, room=room, due_at=due_at
        )

    @classmethod
    def lane(cls, case: Case, order: Order, room: str) -> str:
        return f"{order.name} {case.community}"

    def batch(self, waiting: Sequence[DueJob]) -> Sequence[DueJob]:
        """Choose what to do in one go. It must include the first."""
        return waiting

    @abstractmethod
    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        """Do it, or raise `Refused` or `Unavailable`. After a crash it may be asked again."""


ActionFunction = Callable[[Case, Context[Any]], Awaitable[None]]


def action(*, settings: type[Settings] = Settings) -> Callable[[ActionFunction], type[Action[Any]]]:
    """Make an action of a function. It runs once the case's deletions and sanction have ended."""

    def wrap(function: ActionFunction) -> type[Action[Any]]:
        class FunctionAction(Action[Any]):
            __module__ = function.__module__
            __doc__ = function.__doc__
            settings_model = settings

            async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
                case = tasks[0].case
                storage = self.storage(case.community)
                await function(
                    case, Context(settings=self.settings, now=self.clock.now(), storage=storage)
                )
                return Outcome()

        FunctionAction.__name__ = function.__name__
        return FunctionAction

    return wrap
