"""Checks for names of libraries and actions, and ids, that are valid YAML but cannot work."""

import re
from collections.abc import Iterator, Mapping

from pydantic import ValidationError

from modbot.config.document import Document, Location
from modbot.config.plugin_specs import with_defaults
from modbot.config.schema import ConfigFile, Layer
from modbot.errors import InputError
from modbot.plugins.registry import (
    load_plugin,
)
from modbot.plugins.settings import unknown
from modbot.values.chat import platform_of
from modbot.values.job_kinds import PLUGIN_PREFIX
from modbot.values.sanctions import SANCTIONS

BUILT_IN_LIBRARIES = {"links", "moderators"}
_ACTIONS_WITHOUT_SETTINGS = ("log", "delete", "warn", "escalate", *SANCTIONS)


def check_library_names(layers: Mapping[Location, Layer], document: Document) -> None:
    known = {
        name.casefold() for layer in layers.values() for name in layer.libraries
    } | BUILT_IN_LIBRARIES
    for location, layer in layers.items():
        for index, rule in enumerate(layer.rules):
            for name in set(rule.when.library) - known - {"*"}:
                here = (*location, "rules", index, "when", "library")
                raise InputError(document.describe(here, str(unknown("library", name, known))))


def check_ids(file: ConfigFile, document: Document) -> None:
    """Refuse an id that does not have its platform's form.

    A mistyped id would leave a community under settings that its operator did not choose.
    """
    for location, kind, platform, given in _ids(file):
        pattern, example = load_plugin("adapter", platform).ids.get(kind, (".+", ""))
        if not re.fullmatch(pattern, given.removeprefix(f"{platform}:")):
            problem = f"this is no {platform} id; expected one like {example}"
            raise InputError(document.describe(location, problem))


def _ids(file: ConfigFile) -> Iterator[tuple[Location, str, str, str]]:
    if room := file.operator_room:
        yield ("operator_room",), "room", platform_of(room), room
    for index, address in enumerate(file.only_communities):
        yield ("only_communities", index), "community", platform_of(address), address
    for address, community in file.communities.items():
        here, platform = ("communities", address), platform_of(address)
        yield here, "community", platform, address
        if community.log_room:
            yield (*here, "log_room"), "room", platform, community.log_room
        layers = {(*here, "rooms", key): layer for key, layer in community.rooms.items()}
        yield from ((location, "scope", platform, location[-1]) for location in layers)
        for location, layer in [(here, community), *layers.items()]:
            if layer.review_room:
                yield (*location, "review_room"), "room", platform, layer.review_room


def check_actions(file: ConfigFile, document: Document) -> None:
    """Check that each action which a rule or the ladder names loads, and has its settings."""
    lists = [rule.do for _, layer in file.layers() for rule in layer.rules]
    lists += [step.do for _, layer in file.layers() for step in layer.ladder.steps]
    named = {order.name.removeprefix(PLUGIN_PREFIX) for orders in lists for order in orders}
    for name in named - {*file.actions, *_ACTIONS_WITHOUT_SETTINGS}:
        try:
            with_defaults("action", name)
        except ValidationError as error:
            here = ("actions", name, *error.errors()[0]["loc"])
            raise InputError(document.describe(here, "this key is required")) from None
