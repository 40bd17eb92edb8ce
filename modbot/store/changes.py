"""The note of what a commit has touched, which caches and the job scheduler follow."""

from dataclasses import dataclass, field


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
    feedback: bool = False
    jobs: bool = False
    """Whether a job was added or cancelled."""
    cancelled_jobs: set[int] = field(default_factory=set)
    plugin_calls: bool = False
    """Whether a feature's call was stored."""
    timers: bool = False
    """Whether a timer was added."""
