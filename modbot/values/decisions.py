"""The policy's output for a message: orders, findings and the decision."""

from dataclasses import dataclass
from datetime import timedelta

from modbot.text.durations import format_duration
from modbot.values.job_kinds import JobKind, kind_named
from modbot.values.verdicts import Verdict


@dataclass(frozen=True, slots=True)
class Order:
    """One action that a rule or a ladder step asks for."""

    name: str
    length: timedelta | None = None
    """Of a mute or a ban. A ban without one is permanent. Of a purge, how far back it goes."""
    step: int = 0
    """The number of strikes at which the ladder asked for it; 0 where a rule did."""

    @property
    def kind(self) -> JobKind:
        return kind_named(self.name)

    def __str__(self) -> str:
        return f"{self.name} {format_duration(self.length)}" if self.length else self.name


@dataclass(frozen=True, slots=True)
class Finding:
    """A verdict, and the first rule that matched it."""

    verdict: Verdict
    rule: str | None = None
    orders: tuple[Order, ...] = ()
    strikes: int = 0
    shadow: bool = False
    """The rule is only being tried. The verdict went on to the next one."""
    provisional: bool = False
    say: str = ""
    """The rule's own sentence for the member."""

    @property
    def acts(self) -> bool:
        return bool(self.orders or self.strikes)


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision:
    """The merged outcome of every finding and of the ladder."""

    verdict: Verdict
    """The deciding verdict or, where no rule acts, the gravest."""
    rule: str | None = None
    """None where no rule acts, and so there is no case."""
    orders: tuple[Order, ...] = ()
    strikes: int = 0
    """What this message earns."""
    total_strikes: int = 0
    """What the member holds with it."""
    findings: tuple[Finding, ...] = ()
    shadow: bool = False
    """Whether the orders are only to be recorded."""
    provisional: bool = False
    """Whether the orders stand only until a moderator decides."""
