"""One row of `modbot doctor`'s table."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Check:
    """The result of checking one topic, such as `rights`, of a community, platform or provider."""

    subject: str
    topic: str
    result: Literal["ok", "warn", "fail"] = "ok"
    detail: str = ""
    """For a warning or a failure, what to change."""
