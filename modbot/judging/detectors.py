"""Runs a scope's detectors, so that one that fails or hangs costs only its own verdict."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from modbot.clock import Clock
from modbot.config.plugins import Use
from modbot.errors import describe
from modbot.judging.resting import Patience, close_each
from modbot.plugins.detector import Detector, Pattern
from modbot.plugins.storage import Shelves
from modbot.values.chat import Message
from modbot.values.events import Joined, Reacted
from modbot.values.standing import Facts
from modbot.values.verdicts import Verdict

_LONGEST_INSPECTION = 5  # Seconds.


class Detectors:
    """Rooms with the same settings share one instance, and so what it remembers."""

    def __init__(
        self, clock: Clock, alert: Callable[[str], None], shelves: Shelves | None = None
    ) -> None:
        self._shelves = shelves
        self._patience = Patience(clock, _LONGEST_INSPECTION)
        self._clock = clock
        self._alert = alert
        self._built: dict[str, Detector[Any]] = {}

    async def run(
        self, uses: Sequence[Use], event: Message | Joined | Reacted, facts: Facts
    ) -> tuple[list[Verdict], list[Pattern]]:
        """The verdicts on the event alone, and the patterns that it is part of."""
        verdicts, patterns = [], []
        for use in uses:
            match await self._ask(use, event, facts):
                case Verdict() as verdict:
                    verdicts.append(_signed(verdict, use))
                case Pattern() as pattern:
                    patterns.append(replace(pattern, verdict=_signed(pattern.verdict, use)))
        return verdicts, patterns

    async def aclose(self) -> None:
        await close_each(self._built.values(), self._alert)

    async def _ask(
        self, use: Use, event: Message | Joined | Reacted, facts: Facts
    ) -> Verdict | Pattern | None:
        try:
            if use.identity not in self._built:
                self._built[use.identity] = use.build(self._clock, self._shelves)
            detector = self._built[use.identity]
            if isinstance(event, Message):
                ask = partial(detector.inspect, event, facts)
            else:
                ask = partial(detector.observe, event, facts)
            return await self._patience.call(use, ask)
        except Exception as error:
            self._alert(f"The detector {use.name} failed: {describe(error)}")
            return None


def _signed(verdict: Verdict, use: Use) -> Verdict:
    return replace(verdict, source=use.name, source_kind="detector")
