"""The settings of one room, merged from a preset, the top level, a community and its rooms."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeVar

from modbot.config.document import Document
from modbot.config.error_messages import validate
from modbot.config.locales.catalogue import Catalogue
from modbot.config.plugin_specs import PluginSpec
from modbot.config.schema import Layer, Preset
from modbot.plugins.settings import Settings
from modbot.policy.challenge_settings import ChallengeSettings, GateMode
from modbot.policy.libraries.library import Library
from modbot.policy.libraries.matcher import LibraryMatcher
from modbot.policy.rules import Policy, Rule
from modbot.policy.tidy_settings import TidySettings

M = TypeVar("M", bound=Settings)

ADDING_UP = {"exempt": ("members", "roles", "rooms"), "links": ("allow",)}
"""The lists of each section to which a nearer layer adds, in place of replacing them."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Scope:
    """All the settings of one room."""

    preset: Preset
    policy: Policy
    providers: tuple[PluginSpec, ...]
    detectors: tuple[PluginSpec, ...]
    features: tuple[PluginSpec, ...]
    gate: GateMode
    challenge: ChallengeSettings
    tidy: TidySettings
    matcher: LibraryMatcher
    words: Catalogue
    biz_type: str | None
    review_room: str | None


def merge_layers(layers: Sequence[Layer], libraries: Mapping[str, Library], version: str) -> Scope:
    """Merge layers, given from the outermost to the nearest. The nearest wins."""
    preset = _nearest(layers, "extends")
    layers = [preset_layer(preset), *layers]
    rules: dict[str, Rule] = {}
    for layer in reversed(layers):
        rules |= {rule.name: rule for rule in layer.rules if rule.name not in rules}
    detectors = {name: spec for layer in layers for name, spec in layer.detectors.items()}
    features = {name: spec for layer in layers for name, spec in layer.features.items()}
    notices = {key: text for layer in layers for key, text in layer.notices.items()}
    links = _overlay([layer.links for layer in layers], *ADDING_UP["links"])
    return Scope(
        preset=preset,
        policy=Policy(
            rules=tuple(rules.values()),
            ladder=_overlay([layer.ladder for layer in layers]),
            exempt=_overlay([layer.exempt for layer in layers], *ADDING_UP["exempt"]),
            shadow=_nearest(layers, "mode") == "shadow",
            version=version,
            timezone=_nearest(layers, "timezone"),
            allowed_links=links.allow,
        ),
        providers=_nearest(layers, "providers"),
        detectors=tuple(filter(None, detectors.values())),
        features=tuple(filter(None, features.values())),
        gate=_nearest(layers, "gate"),
        challenge=_overlay([layer.challenge for layer in layers]),
        tidy=_overlay([layer.tidy for layer in layers]),
        matcher=LibraryMatcher(list(libraries.values()), links),
        words=Catalogue(_nearest(layers, "language"), notices),
        biz_type=_nearest(layers, "biz_type"),
        review_room=_nearest(layers, "review_room"),
    )


@functools.cache
def preset_layer(name: Preset) -> Layer:
    return validate(Layer, preset_document(name))


def preset_document(name: Preset) -> Document:
    file = files("modbot_policies") / "presets" / f"{name}.yaml"
    return Document(Path(file.name), "" if name == "none" else file.read_text("utf-8"), {})


def _nearest(layers: Sequence[Settings], key: str) -> Any:
    """The value in the nearest layer that sets the key, else its default."""
    setting = [layer for layer in layers if key in layer.model_fields_set]
    return getattr(setting[-1] if setting else layers[0], key, None)


def _overlay(sections: Sequence[M], *adding: str) -> M:
    """Take each key from the nearest section that sets it. The `adding` lists add up instead."""
    values = {key: _nearest(sections, key) for key in type(sections[0]).model_fields}
    for key in adding:
        values[key] = tuple(item for section in sections for item in getattr(section, key))
    return sections[0].model_copy(update=values)
