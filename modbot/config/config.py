"""The loaded config, and the settings that it gives each room."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import get_args
from weakref import WeakKeyDictionary

from pydantic import ValidationError

from modbot.config.document import Document, Location
from modbot.config.error_messages import validate
from modbot.config.name_checks import check_actions, check_library_names
from modbot.config.plugin_commands import commands_of
from modbot.config.plugin_specs import PluginSpec, with_defaults
from modbot.config.schema import ConfigFile, Layer, Preset, database_at
from modbot.config.scope import Scope, merge_layers, preset_layer
from modbot.config.sources import Stamp, cached_library, stamp, version_of
from modbot.config.stored_layer import StoredLayer
from modbot.errors import InputError
from modbot.plugins.registry import (
    plugin_names,
)
from modbot.policy.libraries.library import Library
from modbot.proxy import Proxy

_Scopes = dict[tuple[Location, ...], Scope]


class Config:
    """A valid config, with its libraries compiled."""

    def __init__(
        self,
        document: Document,
        variables: Mapping[str, str],
        stamps: dict[Path, Stamp],
        reloaded: Callable[[], "Config"],
    ) -> None:
        self.document = document
        self.reloaded = reloaded
        """Loads the same files again, in the same way."""
        self.path = document.path
        self.variables = variables
        self.proxy = Proxy.of(str(document.data.get("proxy") or ""), variables)
        self.file = validate(
            ConfigFile, document, folder=self.path.parent, variables=variables, proxy=self.proxy
        )
        self._layers = dict(self.file.layers())
        self.word_files = [
            path
            for layer in self._layers.values()
            for each in layer.libraries.values()
            for path in each.files
        ]
        files = (self.path.parent / Path(name).expanduser() for name in self.file.plugins)
        self.plugin_files = {path: stamp(path) for path in files}
        self.stamps = stamps | self.plugin_files | {path: stamp(path) for path in self.word_files}
        """Each file as it was before it was read, so that a save meanwhile is noticed."""
        self._libraries = {at: _compile(layer, at, document) for at, layer in self._layers.items()}
        self.version = version_of(
            [self.path, *self.word_files, *self.plugin_files], document.filled_in
        )
        self._scopes: _Scopes = {}
        self._stored_scopes: WeakKeyDictionary[StoredLayer, _Scopes] = WeakKeyDictionary()
        check_actions(self.file, document)
        self.biz_types = {
            name: self._biz_type_scope(name, document) for name in self.file.serve.biz_types
        }
        """What applies to an API call, by its `BizType`."""
        check_library_names(self._layers, document)
        try:
            self.commands = commands_of(self.features)
            """Those that features add, each with its feature's name."""
        except InputError as clash:
            raise InputError(document.describe(("features",), str(clash))) from None

    @cached_property
    def actions(self) -> dict[str, PluginSpec]:
        """Every action that can run.

        They are loaded on first use, because they import the store, which `modbot check` does not
        need.
        """
        actions = dict(self.file.actions)
        for name in set(plugin_names("action")) - set(actions):
            with contextlib.suppress(ValidationError, InputError):
                actions[name] = with_defaults("action", name, self.proxy)
        return actions

    @cached_property
    def features(self) -> list[PluginSpec]:
        """Those that are on anywhere, once for each place that configures them."""
        layers = self._layers.values()
        return [spec for layer in layers for spec in layer.features.values() if spec]

    @property
    def libraries(self) -> list[Library]:
        """Those of every level, and of every `BizType`."""
        return [library for level in self._libraries.values() for library in level.values()]

    def libraries_at(self, location: Location) -> list[Library]:
        return list(self._libraries[location].values())

    @property
    def is_blank(self) -> bool:
        return self.document.is_blank

    @property
    def database(self) -> Path | str:
        return database_at(self.file.database, self.path.parent)

    @property
    def has_database(self) -> bool:
        return isinstance(self.database, str) or self.database.exists()

    @property
    def key(self) -> str | None:
        return self.variables.get("MODBOT_KEY")

    @property
    def key_file(self) -> Path:
        return self.path.parent / "modbot.key"

    def scope(
        self,
        communities: Sequence[str] = (),
        rooms: Sequence[str] = (),
        stored: StoredLayer | None = None,
    ) -> Scope:
        """What applies in a room. `communities` is one community's ids, the newest first."""
        key = self._locations(communities, rooms)
        scopes = self._scopes if stored is None else self._stored_scopes.setdefault(stored, {})
        if key not in scopes:
            libraries = {name: each for at in key for name, each in self._libraries[at].items()}
            layers = [layer for _, layer in self.layers_for(communities, rooms, stored)]
            if stored is None:
                scopes[key] = merge_layers(layers, libraries, self.version)
            else:
                scopes[key] = stored.merged(layers, libraries, self.version)
        return scopes[key]

    def scope_at(self, location: Location) -> Scope:
        """What applies where this layer of the file is the nearest."""
        return self.scope([*map(str, location[1:2])], [*map(str, location[3:])])

    def layers_for(
        self, communities: Sequence[str], rooms: Sequence[str], stored: StoredLayer | None
    ) -> list[tuple[Location | None, Layer]]:
        """From the outermost to the nearest, each with its place in the file.

        The stored one is about the whole community, so what the file says of a room is nearer.
        """
        layers = [(at, self._layers[at]) for at in self._locations(communities, rooms)]
        if stored is None:
            return [*layers]
        of_rooms = [each for each in layers if "rooms" in each[0]]
        return [*(x for x in layers if "rooms" not in x[0]), (None, stored.layer), *of_rooms]

    def _locations(self, communities: Sequence[str], rooms: Sequence[str]) -> tuple[Location, ...]:
        locations: list[Location] = [()]
        for address in reversed(communities):
            if community := self.file.communities.get(address):
                here = ("communities", address)
                locations += [
                    here,
                    *((*here, "rooms", r) for r in rooms[::-1] if r in community.rooms),
                ]
        return tuple(locations)

    def providers_and_detectors(self) -> list[PluginSpec]:
        """Those of every room, the presets' included."""
        scopes = map(self.scope_at, self._layers)
        specs = [spec for scope in scopes for spec in (*scope.providers, *scope.detectors)]
        if self.file.chat_settings == "on":  # Any preset can then be chosen at any time.
            presets = map(preset_layer, get_args(Preset))
            specs += [spec for layer in presets for spec in layer.detectors.values() if spec]
        return specs

    def _biz_type_scope(self, name: str, document: Document) -> Scope:
        given = self.file.serve.biz_types[name]
        layer = Layer.model_construct(given.model_fields_set, **dict(given))
        here = ("serve", "biz_types", name)
        own = self._libraries[here] = _compile(layer, here, document)
        return merge_layers([self.file, layer], self._libraries[()] | own, self.version)


def _compile(layer: Layer, location: Location, document: Document) -> dict[str, Library]:
    libraries = {}
    for name, settings in layer.libraries.items():
        try:
            libraries[name] = cached_library(name, settings)
        except InputError as error:
            here = (*location, "libraries", name, "file")
            raise InputError(document.describe(here, str(error)), path=error.path) from None
    return libraries
