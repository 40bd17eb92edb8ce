"""A job that is about to be stored."""

from dataclasses import dataclass
from datetime import datetime

from modbot.values.cases import Case, JobStatus
from modbot.values.decisions import Order
from modbot.values.job_kinds import JobKind, Stage


@dataclass(frozen=True, slots=True, kw_only=True)
class NewJob:
    """A `Job` without its number. `new_job` fills in what follows from its kind."""

    order: Order
    lane: str
    stage: Stage
    target: str = ""
    room: str = ""
    status: JobStatus = "due"
    detail: str = ""
    due_at: datetime | None = None
    """None for now."""


def new_job(
    what: JobKind | Order,
    case: Case,
    *,
    target: str = "",
    room: str = "",
    due_at: datetime | None = None,
) -> NewJob:
    order = what if isinstance(what, Order) else Order(what.name)
    kind = order.kind
    room = case.room if kind.in_room_of_case else room
    lane = kind.lane if room else kind.private_lane or kind.lane
    return NewJob(
        order=order,
        lane=lane.value.format(
            name=kind.name, community=case.community, member=case.member, room=room
        ),
        stage=kind.stage,
        target=target,
        room=room,
        due_at=due_at,
    )
