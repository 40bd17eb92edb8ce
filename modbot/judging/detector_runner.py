"""The running of detectors, in which one that fails or hangs costs only its own verdict."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from modbot.clock import Clock
from modbot.config.plugin_specs import PluginSpec
from modbot.errors import describe
from modbot.judging.plugin_instances import PluginInstances
from modbot.judging.plugin_results import checked_detection
from modbot.judging.plugin_timeout import PluginTimeout
from modbot.plugins.detector import Detector, Pattern
from modbot.plugins.storage import StorageBackend
from modbot.plugins.tracebacks import show_traceback
from modbot.values.chat import Message
from modbot.values.events import Joined, Reacted
from modbot.values.standing import Facts
from modbot.values.verdicts import Verdict

_Event = Message | Joined | Reacted
_Found = Verdict | Pattern | None

_LONGEST_INSPECTION = 5  # Seconds.


class DetectorRunner:
    """The runner of a scope's detectors.

    Rooms with the same settings share one instance of a detector, and so what it remembers.
    """

    def __init__(
        self,
        clock: Clock,
        alert: Callable[[str], None],
        storage_backend: StorageBackend | None = None,
    ) -> None:
        self._timeout = PluginTimeout(clock, _LONGEST_INSPECTION)
        self._alert = alert
        self._detectors = PluginInstances[Detector[Any]](clock, storage_backend, alert)

    async def run(
        self, specs: Sequence[PluginSpec], event: _Event, facts: Facts
    ) -> tuple[list[Verdict], list[Pattern]]:
        """The verdicts on the event alone, and the patterns that it is part of."""
        verdicts, patterns = [], []
        for spec in specs:
            try:
                if spec.is_built_in:  # It never waits, so it needs no limit and stays open.
                    found = await _ask(self._detectors.get(spec), event, facts)
                else:
                    found = await self._ask_with_checks(spec, event, facts)
            except Exception as error:
                show_traceback(error)
                self._alert(f"The detector {spec.name} failed: {describe(error)}")
                continue
            if found is None:
                continue
            if isinstance(found, Verdict):
                verdicts.append(_with_source(found, spec))
            else:
                patterns.append(replace(found, verdict=_with_source(found.verdict, spec)))
        return verdicts, patterns

    def forget(self, platform: str, member: str) -> None:
        for detector in self._detectors:
            try:
                detector.forget(platform, member)
            except Exception as error:
                self._alert(f"The detector {type(detector).__name__} failed: {describe(error)}")

    def keep_only(self, specs: Sequence[PluginSpec]) -> None:
        self._detectors.keep_only(specs)

    async def aclose(self) -> None:
        await self._detectors.aclose()

    async def _ask_with_checks(self, spec: PluginSpec, event: _Event, facts: Facts) -> _Found:
        detector = self._detectors.acquire(spec)
        try:
            found = await self._timeout.call(spec, partial(_ask, detector, event, facts))
        finally:
            self._detectors.release(spec)
        return checked_detection(found, event.community.id)


def _ask(detector: Detector[Any], event: _Event, facts: Facts) -> Awaitable[_Found]:
    if isinstance(event, Message):
        return detector.inspect(event, facts)
    return detector.observe(event, facts)


def _with_source(verdict: Verdict, spec: PluginSpec) -> Verdict:
    return replace(verdict, source=spec.name, source_kind="detector")
