"""The action that carries out each kind of job."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from modbot.clock import Clock
from modbot.config.plugin_specs import PluginSpec
from modbot.judging.plugin_instances import PluginInstances
from modbot.moderation.actions.appeals import RemindOfAppeals, SendAnswer
from modbot.moderation.actions.base import Action
from modbot.moderation.actions.delete import Delete
from modbot.moderation.actions.escalate import RefreshCards, ReportFailure
from modbot.moderation.actions.lift import Unban, Unmute
from modbot.moderation.actions.purge import Purge
from modbot.moderation.actions.restore import RestoreText
from modbot.moderation.actions.warn import RetractNotice, SendNotice
from modbot.moderation.gate.deadline import Deadline, ReportOverdue
from modbot.moderation.gate.holding import ApproveRequest, DeclineRequest, GateMute, Prompt
from modbot.moderation.gate.tianyu_feedback import SendTianyuFeedback
from modbot.plugins.registry import job_name
from modbot.plugins.settings import Settings
from modbot.plugins.storage import StorageBackend
from modbot.values import job_kinds

# The bot queues these itself. Those that a rule can ask for are plugins, found by entry point.
_FOLLOW_UPS: dict[job_kinds.JobKind, type[Action[Settings]]] = {
    job_kinds.UNMUTE: Unmute,
    job_kinds.UNBAN: Unban,
    job_kinds.PURGE: Purge,  # For the commands, also where an operator's action has its name.
    job_kinds.PURGE_DELETE: Delete,
    job_kinds.SEND_NOTICE: SendNotice,
    job_kinds.RETRACT_NOTICE: RetractNotice,
    job_kinds.REFRESH_CARDS: RefreshCards,
    job_kinds.REPORT_FAILURE: ReportFailure,
    job_kinds.REMIND_OF_APPEALS: RemindOfAppeals,
    job_kinds.SEND_ANSWER: SendAnswer,
    job_kinds.RESTORE_TEXT: RestoreText,
    job_kinds.GATE_MUTE: GateMute,
    job_kinds.GATE_DELETE: Delete,
    job_kinds.PROMPT: Prompt,
    job_kinds.DEADLINE: Deadline,
    job_kinds.REPORT_OVERDUE: ReportOverdue,
    job_kinds.APPROVE_REQUEST: ApproveRequest,
    job_kinds.DECLINE_REQUEST: DeclineRequest,
    job_kinds.TIANYU_FEEDBACK: SendTianyuFeedback,
}


class ActionRegistry:
    """Each action by the name of its jobs. One whose settings are unchanged outlives a reload."""

    def __init__(
        self, clock: Clock, storage_backend: StorageBackend, alert: Callable[[str], None]
    ) -> None:
        self._by_name: dict[str, Action[Any]] = {
            kind.name: action(Settings(), clock) for kind, action in _FOLLOW_UPS.items()
        }
        self._plugins: PluginInstances[Action[Any]] = PluginInstances(clock, storage_backend, alert)
        self._specs: dict[str, PluginSpec] = {}

    def get(self, name: str) -> Action[Any] | None:
        """None for a job whose plugin is no longer installed."""
        return self._by_name.get(name)

    def load(self, plugins: Mapping[str, PluginSpec]) -> None:
        plugins = {job_name(name): spec for name, spec in plugins.items()}
        self._by_name |= {name: self._plugins.get(spec) for name, spec in plugins.items()}
        self._specs |= plugins  # One that the config has dropped stays, for the jobs still due.
        self._plugins.keep_only(self._specs.values())

    @contextlib.contextmanager
    def in_use(self, name: str) -> Iterator[None]:
        """Keep the action open, though a reload replaces it meanwhile."""
        if spec := self._specs.get(name):
            self._plugins.acquire(spec)
        try:
            yield
        finally:
            if spec:
                self._plugins.release(spec)

    async def aclose(self) -> None:
        await self._plugins.aclose()
