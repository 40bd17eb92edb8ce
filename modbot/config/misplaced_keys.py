"""The hint for a key that exists, but at another level of the config."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from modbot.config.document import Location
from modbot.config.syntax_errors import ODD_SPACES
from modbot.plugins.base import Kind
from modbot.plugins.registry import plugin_names

_Place = tuple[str, ...]
"""The keys that lead to a section, with `*` for a name that the operator chooses."""

_PLUGIN_SECTIONS: dict[str, Kind] = {
    "platforms": "adapter",
    "detectors": "detector",
    "features": "feature",
}
_MOST_KEYS_LISTED = 8


def hint_for_key(model: type[BaseModel], location: Location) -> str | None:
    """What to do about the unknown key at `location`; None if its nearest name says it best."""
    *parents, key = (part for part in location if isinstance(part, str))
    if key[:1].isspace():
        return ODD_SPACES
    sections = dict(_sections(model, ()))
    here = next((p for p in sections if len(p) == len(parents) == _shared(p, parents)), None)
    if here is None:  # A plugin's own settings.
        return None
    places = [place for place, keys in sections.items() if key in keys]
    places += [(name,) for name, kind in _PLUGIN_SECTIONS.items() if key in plugin_names(kind)]
    if places and not get_close_matches(key, sections[here], 1, 0.85):
        place = min(places, key=lambda p: _distance(p, here))
        return _move_to(place, here)
    if len(sections[here]) > _MOST_KEYS_LISTED and not get_close_matches(key, sections[here]):
        return "remove it, or find its name in docs/reference/settings.md"
    return None


def hint_for_name(model: type[BaseModel], location: Location) -> str | None:
    """What to do if `location` is a key in the place of a library's or community's name."""
    *parents, key = (str(part) for part in location or ("",))
    for place, keys in _sections(model, ()):
        is_below = place[-1:] == ("*",) and len(place) - 1 == len(parents) == _shared(
            place, parents
        )
        if is_below and key in keys:
            return _move_to(place, ())
    return None


def _distance(place: _Place, here: _Place) -> tuple[int, bool]:
    """A sort key: the sections to leave and enter, and among equals, one that has a name."""
    steps = (*place[_shared(place, here) :], *here[_shared(place, here) :])
    return sum(step != "*" for step in steps), place[-1:] != ("*",)


def _move_to(place: _Place, here: _Place) -> str:
    if not place:
        return "it belongs at the top level, so remove its indentation"
    if place[-1] == "*":
        owner = {"communities": "a community's id", "rooms": "a room's id"}.get(place[-2], "a name")
        return f"move it under `{place[-2]}:`, indented below {owner}"
    if place[-1] == "rules":
        return "it belongs to a rule, so line it up with that rule's `name`"
    if place == here[: len(place)]:
        return f"it belongs directly under `{place[-1]}:`, so indent it less"
    return f"indent it under `{place[-1]}:`"


def _shared(place: _Place, keys: _Place | list[str]) -> int:
    """How many steps the two have in common, from the top."""
    same = [step in ("*", key) for step, key in zip(place, keys, strict=False)]
    return [*same, False].index(False)


def _sections(annotation: Any, place: _Place) -> Iterator[tuple[_Place, list[str]]]:
    if get_origin(annotation) is dict:
        yield from _sections(get_args(annotation)[1], (*place, "*"))
    elif get_origin(annotation):
        for inner in get_args(annotation):
            yield from _sections(inner, place)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields = {field.alias or name: field for name, field in annotation.model_fields.items()}
        yield place, list(fields)
        for name, field in fields.items():
            yield from _sections(field.annotation, (*place, name))
