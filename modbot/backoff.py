"""The one way to lengthen the pause between tries."""

import random
from dataclasses import dataclass

_MOST_DOUBLINGS = 32  # Past any limit in use, and far from overflowing a float.


@dataclass(frozen=True, slots=True, kw_only=True)
class Backoff:
    """Pauses, in seconds, that double from `first` up to `longest`."""

    first: float = 1
    longest: float
    jitter: bool = False
    """Whether to shorten each by up to half, so that calls that failed together return apart."""

    def after(self, failures: int) -> float:
        """The pause after that many failures in a row. There is none after no failure."""
        if failures < 1:
            return 0
        pause = min(self.longest, self.first * 2.0 ** min(failures - 1, _MOST_DOUBLINGS))
        return pause * random.uniform(0.5, 1) if self.jitter else pause
