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
            try:
                detector = self._built.get(use.identity) or self._build(use)
                ask: Any = detector.inspect if isinstance(event, Message) else detector.observe
                # Every message meets every built-in one, so those are called without a wrapper.
                found = await (
                    ask(event, facts)
                    if use.is_built_in
                    else self._patience.call(use, partial(ask, event, facts))
                )
            except Exception as error:
                self._alert(f"The detector {use.name} failed: {describe(error)}")
                continue
            if isinstance(found, Verdict):
                verdicts.append(_signed(found, use))
            elif isinstance(found, Pattern):
                patterns.append(replace(found, verdict=_signed(found.verdict, use)))
        return verdicts, patterns

    async def aclose(self) -> None:
        await close_each(self._built.values(), self._alert)

    def _build(self, use: Use) -> Detector[Any]:
        self._built[use.identity] = use.build(self._clock, self._shelves)
        return self._built[use.identity]


def _signed(verdict: Verdict, use: Use) -> Verdict:
    return replace(verdict, source=use.name, source_kind="detector")
