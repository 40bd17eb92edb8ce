"""Which of its optional methods an adapter has, and what the bot can therefore do with it."""

from typing import Any

from modbot.errors import LeftOut
from modbot.plugins.adapter import Adapter
from modbot.values.sanctions import Sanction

# The bot imposes nothing that it could not end on appeal.
_NEEDED_FOR: dict[Sanction, tuple[str, ...]] = {
    "mute": ("mute", "unmute"),
    "kick": ("kick",),
    "ban": ("ban", "unban"),
}
_LOSSES = {
    ("powers",): "take moderators' commands or appeals, or hold anybody at the gate",
    ("audit",): "choose a room by /setup",
    ("edit",): "update a card",
    ("tell",): "write in private",
    **{methods: sanction for sanction, methods in _NEEDED_FOR.items()},
}


def implements(adapter: Adapter[Any], *methods: str) -> bool:
    """Whether the adapter has its own version of each method."""
    return all(getattr(type(adapter), name) is not getattr(Adapter, name) for name in methods)


def has_moderators(adapter: Adapter[Any]) -> bool:
    """If not, nobody could decide an appeal or let a held member in, so neither is begun."""
    return implements(adapter, "powers")


def can_impose(adapter: Adapter[Any], sanction: Sanction) -> bool:
    return implements(adapter, *_NEEDED_FOR[sanction])


def require_methods(adapter: Adapter[Any], sanction: Sanction) -> None:
    """Raise `LeftOut` unless the adapter can both impose the sanction and end it."""
    for method in _NEEDED_FOR[sanction]:
        if not implements(adapter, method):
            raise LeftOut(f"{sanction} anybody", method)


async def require_sanction(
    adapter: Adapter[Any], sanction: Sanction, community: str, member: str
) -> None:
    """Raise `Refused` if the sanction is bound to fail."""
    require_methods(adapter, sanction)
    await adapter.require(sanction, community, member)


def describe_left_out(platform: str, adapter: Adapter[Any]) -> str | None:
    """What the operator must do without, if anything."""
    losses = [
        f"{loss} (no {' or '.join(missing)})"
        for methods, loss in _LOSSES.items()
        if (missing := [f"`{name}`" for name in methods if not implements(adapter, name)])
    ]
    opening = f"The {platform} adapter leaves out some methods, so there I cannot"
    return f"{opening}: {'; '.join(losses)}." if losses else None
