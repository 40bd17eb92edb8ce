"""The check for exempt members and rooms, and for roles, that are written so as never to match."""

import re
from collections.abc import Iterator, Sequence

from modbot.config.config import Config
from modbot.config.document import Location
from modbot.plugins.registry import load_plugin
from modbot.policy.libraries.pasted_lists import items_in
from modbot.values.chat import platform_of

_KINDS = {"rooms": ("room", "scope"), "members": ("member",)}
_ONE_NAME = "this is read as one entry; write a list as [one, two]"


def unmatched_members_and_rooms(config: Config) -> Iterator[tuple[Location, str]]:
    values_at = config.document.values_at
    for location, layer in config.file.layers():
        own = [platform_of(str(location[1]))] if location else []
        platforms = own or list(config.file.platforms) or ["discord", "telegram"]
        for key, kinds in _KINDS.items():
            for at, typed in values_at((*location, "exempt", key)).items():
                if problem := _id_problem(typed, kinds, platforms):
                    yield at, problem
        if layer.exempt.roles and own == ["telegram"]:
            yield (*location, "exempt", "roles"), "Telegram has no roles; list ids under `members`"
        in_rules = [(*location, "rules", i, "when", "role") for i in range(len(layer.rules))]
        for roles in [(*location, "exempt", "roles"), *in_rules]:
            for at, typed in values_at(roles).items():
                if at not in config.document.quoted and len(items_in(typed)) > 1:
                    yield at, f"{_ONE_NAME}, or put one role's name in quotes"
                elif mention := re.fullmatch(r"<@&(\d+)>|@(?!everyone$)(.+)", typed):
                    yield at, f"give the role's name or id alone: {mention[1] or mention[2]}"


def _id_problem(typed: str, kinds: Sequence[str], platforms: Sequence[str]) -> str | None:
    adapters = [load_plugin("adapter", platform) for platform in platforms]
    forms = [adapter.ids.get(kind, (".+", "")) for adapter in adapters for kind in kinds]

    def is_id(text: str) -> bool:
        return any(re.fullmatch(pattern, text) for pattern, _ in forms)

    if is_id(typed):
        return None
    if len(items_in(typed)) > 1:
        return _ONE_NAME
    if is_id(bare := re.sub(r"^\w+:\s*|^<[#@]!?|>$", "", typed)):
        return f"'{typed}' never matches; give the id alone: {bare}"
    return f"'{typed}' never matches; give the {kinds[0]}'s id, such as {forms[0][1]}"
