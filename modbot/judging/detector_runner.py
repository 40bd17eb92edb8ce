"""The running of detectors, in which one that fails or hangs costs only its own verdict."""

from collections.abc import Callable, Sequence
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
        self, specs: Sequence[PluginSpec], event: Message | Joined | Reacted, facts: Facts
    ) -> tuple[list[Verdict], list[Pattern]]:
        """The verdicts on the event alone, and the patterns that it is part of."""
        verdicts, patterns = [], []
        for spec in specs:
            try:
                detector = self._detectors.acquire(spec)
                try:
                    ask: Any = detector.inspect if isinstance(event, Message) else detector.observe
                    # Every message meets every built-in one, so those are called without a wrapper.
                    if spec.is_built_in:
                        found = await ask(event, facts)
                    else:
                        found = await self._timeout.call(spec, partial(ask, event, facts))
                        found = checked_detection(found, event.community.id)
                finally:
                    self._detectors.release(spec)
            except Exception as error:
                show_traceback(error)
                self._alert(f"The detector {spec.name} failed: {describe(error)}")
                continue
            if isinstance(found, Verdict):
                verdicts.append(_with_source(found, spec))
            elif isinstance(found, Pattern):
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


def _with_source(verdict: Verdict, spec: PluginSpec) -> Verdict:
    return replace(verdict, source=spec.name, source_kind="detector")
