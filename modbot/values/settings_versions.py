"""The history of the settings that a community's own admins have made."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, slots=True)
class SettingChange:
    """A value that was set or removed. In a list it is one item, and a rule goes by its name."""

    key: str
    value: str
    is_removal: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class SettingsVersion:
    """One change to a community's stored settings, and all of them as it left them."""

    number: int
    at: datetime
    member: str
    """Who made it. Empty once they have been forgotten."""
    name: str
    changes: tuple[SettingChange, ...]
    document: str | None
    """As JSON. None once the version is too old to be restored."""


def origins(history: Sequence[SettingsVersion]) -> dict[tuple[str, str], SettingsVersion]:
    """For each key and value, the version that last set it. `history` is newest first."""
    return {
        (change.key, change.value): version
        for version in reversed(history)
        for change in version.changes
        if not change.is_removal
    }
