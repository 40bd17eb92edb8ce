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

# Other actions queue these; no rule can ask for them.
_FOLLOW_UPS: dict[str, type[Action[Settings]]] = {
    "answer": Answer,
    "approve": Approve,
    "complain": Complain,
    "deadline": Deadline,
    "decline": Decline,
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


def build_actions(plugins: Mapping[str, Use], clock: Clock) -> dict[str, Action[Any]]:
    actions: dict[str, Action[Any]] = {name: use.build(clock) for name, use in plugins.items()}
    return actions | {name: kind(Settings(), clock) for name, kind in _FOLLOW_UPS.items()}
