"""The note of what a commit has touched, which caches and the job scheduler follow."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

from modbot.values.cases import Case


class CaseStep(NamedTuple):
    """One thing that has happened to a case."""

    what: Literal["opened", "appealed", "decided", "passed", "ended", "banned", "unbanned"]
    """`passed` is of the gate, and `ended` of a job. The last two are acts in the platform."""
    case: int
    job: int = 0
    until: datetime | None = None


@dataclass(slots=True, kw_only=True)
class Changes:
    """A note that the queries fill in as they write. `Store.write` hands it to the listeners."""

    members: set[tuple[str, str]] = field(default_factory=set)
    """Each community and member whose record or jobs have changed."""
    all_members: bool = False
    communities: bool = False
    names: dict[str, str] = field(default_factory=dict)
    """The communities of which only the name is new, with that name."""
    logs: set[str] = field(default_factory=set)
    """The communities that have new entries for their log room."""
    case_steps: list[CaseStep] = field(default_factory=list)
    feedback: bool = False
    jobs: bool = False
    """Whether a job was added or cancelled, apart from those of `deleting`."""
    deleting: list[Case] = field(default_factory=list)
    """New cases with all their jobs, of which only deletions can start yet."""
    cancelled_jobs: set[int] = field(default_factory=set)
    plugin_calls: bool = False
    """Whether a feature's call was stored."""
    tidy_tasks: bool = False
    """Whether a tidy task was added."""
