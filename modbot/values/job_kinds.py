"""Every built-in kind of job: how it is ordered, and what the rest of the bot must know of it.

Names and lanes are stored with each job, so changing one needs a migration.
"""

from dataclasses import dataclass
from datetime import timedelta
from enum import Enum, IntEnum

from modbot.values.sanctions import Sanction


class Stage(IntEnum):
    """What a job waits for before it starts."""

    ACT = 0
    """Nothing."""
    TELL = 1
    """Its case's `ACT` jobs, so that what is said is what happened."""
    LATER = 2
    """Nothing, but the earlier stages are picked first."""
    LAST = 3
    """The whole community's `ACT` jobs, so that in a raid it takes none of their rate limit."""


class Lane(Enum):
    """Which jobs run in order with each other. Different lanes run side by side."""

    OWN = "{name} {community}"
    MEMBER = "member {community} {member}"
    DELETIONS = "delete {community} {room}"
    CARDS = "cards {community}"


@dataclass(frozen=True, slots=True, eq=False)
class JobKind:
    """One kind of job. A plugin's action has the defaults."""

    name: str
    stage: Stage = Stage.TELL
    lane: Lane = Lane.OWN
    private_lane: Lane | None = None
    """Used in place of `lane` by a job that has no room."""
    in_room_of_case: bool = False
    """Whether its room is always the case's own."""
    imposes: Sanction | None = None
    lifts: Sanction | None = None
    """A lifting job is retried without end, and outlives the undoing or erasing of its case."""
    deletes: bool = False
    """Whether its target is the id of a message to delete."""
    costs_member: bool = False
    """Whether the member feels it as a punishment, and so may see and appeal the case."""
    stops_in_shadow: bool = False
    """Whether turning shadow mode on stops one that the policy has queued."""
    uses_review_room: bool = False
    """If so, its failure cannot be reported there."""
    on_card: bool = True
    """Whether a case's card lists its outcome."""

    def __str__(self) -> str:
        return self.name


JOB_KINDS: dict[str, JobKind] = {}


def _declare(kind: JobKind) -> JobKind:
    JOB_KINDS[kind.name] = kind
    return kind


def _sanction(name: Sanction) -> JobKind:
    return JobKind(
        name,
        Stage.ACT,
        Lane.MEMBER,
        imposes=name,
        costs_member=True,
        stops_in_shadow=True,
    )


# What a rule can ask for.
DELETE = _declare(
    JobKind(
        "delete", Stage.ACT, Lane.DELETIONS, deletes=True, costs_member=True, stops_in_shadow=True
    )
)
WARN = _declare(JobKind("warn", in_room_of_case=True, costs_member=True, stops_in_shadow=True))
MUTE = _declare(_sanction("mute"))
KICK = _declare(_sanction("kick"))
BAN = _declare(_sanction("ban"))
# In the member's lane, so that it follows their ban and misses nothing that they write until then.
PURGE = _declare(JobKind("purge", Stage.ACT, Lane.MEMBER, costs_member=True, stops_in_shadow=True))
ESCALATE = _declare(JobKind("escalate", lane=Lane.CARDS, uses_review_room=True, on_card=False))
LOG = _declare(JobKind("log"))
CHALLENGE = _declare(JobKind("challenge", Stage.ACT, stops_in_shadow=True))
LOCKDOWN = _declare(JobKind("lockdown", Stage.ACT, stops_in_shadow=True))

# What follows from those, and from appeals.
UNMUTE = _declare(JobKind("unmute", Stage.LATER, Lane.MEMBER, lifts="mute"))
UNBAN = _declare(JobKind("unban", Stage.LATER, Lane.MEMBER, lifts="ban"))
PURGE_DELETE = _declare(
    JobKind("purged", Stage.ACT, Lane.DELETIONS, deletes=True, stops_in_shadow=True, on_card=False)
)
SEND_NOTICE = _declare(JobKind("notice", Stage.LAST))
RETRACT_NOTICE = _declare(JobKind("retract", lane=Lane.MEMBER, on_card=False))
REFRESH_CARDS = _declare(JobKind("refresh", lane=Lane.CARDS, uses_review_room=True, on_card=False))
REPORT_FAILURE = _declare(JobKind("complain", uses_review_room=True, on_card=False))
REMIND_OF_APPEALS = _declare(JobKind("remind", Stage.LATER, on_card=False))
# In the member's lane, so that it follows the lifting of sanctions, which other cases may hold.
SEND_ANSWER = _declare(JobKind("answer", lane=Lane.MEMBER))
RESTORE_TEXT = _declare(JobKind("restore", lane=Lane.MEMBER))

# The gate's.
GATE_MUTE = _declare(JobKind("hold", Stage.ACT, Lane.MEMBER, stops_in_shadow=True))
GATE_DELETE = _declare(JobKind("withhold", Stage.ACT, Lane.DELETIONS, deletes=True, on_card=False))
PROMPT = _declare(JobKind("prompt", private_lane=Lane.MEMBER, on_card=False))
DEADLINE = _declare(JobKind("deadline", Stage.LATER, Lane.MEMBER, on_card=False))
REPORT_OVERDUE = _declare(JobKind("overdue", on_card=False))
APPROVE_REQUEST = _declare(JobKind("approve", Stage.ACT, Lane.MEMBER))
DECLINE_REQUEST = _declare(JobKind("decline", Stage.ACT, Lane.MEMBER))
TIANYU_FEEDBACK = _declare(JobKind("feedback", Stage.LATER))

LIFTED_BY: dict[str, JobKind] = {kind.lifts: kind for kind in JOB_KINDS.values() if kind.lifts}

LONGEST_PURGE = timedelta(hours=48)
"""Telegram lets no bot delete an older message."""

AFTER_ABSENCE = "absence"
"""The target of an `UNMUTE` that puts a mute right after its member left, or was removed."""

PLUGIN_PREFIX = "plugin:"
"""Opens the job name of an operator's action that has the name of one of these kinds."""


def kind_named(name: str) -> JobKind:
    return JOB_KINDS.get(name) or JobKind(name)


def job_names(action: str | JobKind) -> tuple[str, ...]:
    """A kind means only itself. A name also means an operator's action that has that name."""
    return (action, PLUGIN_PREFIX + action) if isinstance(action, str) else (action.name,)
