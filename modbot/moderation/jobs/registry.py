"""Builds every action that a job can name."""

from collections.abc import Mapping
from typing import Any

from modbot.clock import Clock
from modbot.config.plugin_specs import PluginSpec
from modbot.moderation.actions.appeals import RemindOfAppeals, SendAnswer
from modbot.moderation.actions.base import Action
from modbot.moderation.actions.escalate import RefreshCards, ReportFailure
from modbot.moderation.actions.lift import Unban, Unmute
from modbot.moderation.actions.warn import RetractNotice, SendNotice
from modbot.moderation.gate.jobs import (
    Approve,
    Deadline,
    Decline,
    GateMute,
    Overdue,
    Prompt,
    Withhold,
)
from modbot.moderation.gate.tianyu_feedback import SendTianyuFeedback
from modbot.plugins.settings import Settings
from modbot.plugins.storage import StorageBackend

# Other actions queue these; no rule can ask for them.
_FOLLOW_UPS: dict[str, type[Action[Settings]]] = {
    "answer": SendAnswer,
    "approve": Approve,
    "complain": ReportFailure,
    "deadline": Deadline,
    "decline": Decline,
    "feedback": SendTianyuFeedback,
    "hold": GateMute,
    "notice": SendNotice,
    "overdue": Overdue,
    "prompt": Prompt,
    "refresh": RefreshCards,
    "remind": RemindOfAppeals,
    "retract": RetractNotice,
    "unban": Unban,
    "unmute": Unmute,
    "withhold": Withhold,
}


class ActionRegistry(dict[str, Action[Any]]):
    """Each action by name. One whose settings have not changed outlives a reload."""

    def __init__(self, clock: Clock, storage_backend: StorageBackend) -> None:
        super().__init__({name: kind(Settings(), clock) for name, kind in _FOLLOW_UPS.items()})
        self._clock = clock
        self._storage_backend = storage_backend
        self._built: dict[str, Action[Any]] = {}

    def load(self, plugins: Mapping[str, PluginSpec]) -> None:
        for spec in plugins.values():
            if spec.identity not in self._built:
                self._built[spec.identity] = spec.build(self._clock, self._storage_backend)
        self.update({name: self._built[spec.identity] for name, spec in plugins.items()})

    async def aclose(self) -> None:
        for action in self._built.values():
            await action.close()
