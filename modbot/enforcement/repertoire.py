"""Builds every action that a job can name."""

from collections.abc import Mapping
from typing import Any

from modbot.actions.appeals import Answer, Remind
from modbot.actions.base import Action
from modbot.actions.escalate import Complain, Refresh
from modbot.actions.lift import Unban, Unmute
from modbot.actions.warn import Notice, Retract
from modbot.clock import Clock
from modbot.config.plugins import Use
from modbot.gate.holding import Approve, Deadline, Decline, Hold, Overdue, Prompt, Withhold
from modbot.plugins.settings import Settings
from modbot.plugins.storage import Shelves
from modbot.verification.feedback import Feedback

# Other actions queue these; no rule can ask for them.
_FOLLOW_UPS: dict[str, type[Action[Settings]]] = {
    "answer": Answer,
    "approve": Approve,
    "complain": Complain,
    "deadline": Deadline,
    "decline": Decline,
    "feedback": Feedback,
    "hold": Hold,
    "notice": Notice,
    "overdue": Overdue,
    "prompt": Prompt,
    "refresh": Refresh,
    "remind": Remind,
    "retract": Retract,
    "unban": Unban,
    "unmute": Unmute,
    "withhold": Withhold,
}


class Repertoire(dict[str, Action[Any]]):
    """Each action by name. One whose settings have not changed outlives a reload."""

    def __init__(self, clock: Clock, shelves: Shelves) -> None:
        super().__init__({name: kind(Settings(), clock) for name, kind in _FOLLOW_UPS.items()})
        self._clock = clock
        self._shelves = shelves
        self._built: dict[str, Action[Any]] = {}

    def load(self, plugins: Mapping[str, Use]) -> None:
        for use in plugins.values():
            if use.identity not in self._built:
                self._built[use.identity] = use.build(self._clock, self._shelves)
        self.update({name: self._built[use.identity] for name, use in plugins.items()})

    async def aclose(self) -> None:
        for action in self._built.values():
            await action.close()
