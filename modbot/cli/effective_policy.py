"""`modbot config`: the policy in force, with where each value comes from."""

import asyncio
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple

from modbot.cli.check import policy_config
from modbot.cli.database import community_option, opened_store, stored_communities
from modbot.cli.output import escape_controls, print_error, print_json
from modbot.config.config import Config
from modbot.config.document import Document, Location
from modbot.config.schema import CommunityLayer, Layer
from modbot.config.scope import ADDING_UP, preset_document, preset_layer
from modbot.config.stored_layer import StoredLayer, lock_rule
from modbot.config.stored_settings import WORD_LISTS, entries_of
from modbot.moderation.state.communities import CommunityDirectory
from modbot.plugins.settings import Settings
from modbot.text.durations import format_duration
from modbot.text.files import read_text
from modbot.values.settings_versions import SettingsVersion, origins

_KEYS = [key for key in CommunityLayer.model_fields if key != "rooms"]
_WIDEST = 60  # Columns that a short value is padded to, before its source.


class _Row(NamedTuple):
    key: str
    value: Any
    source: str


@dataclass(frozen=True, slots=True)
class _Source:
    """One layer, with each of its values as it was typed, and where."""

    layer: Layer
    typed: Callable[[Location], Any]
    where: Callable[[Location], str]


def show_policy(path: Path | None, typed: str | None, room: str | None, *, as_json: bool) -> None:
    community = community_option(typed, "COMMUNITY") or ""
    rows = asyncio.run(_rows(policy_config(path), community, [room] if room else []))
    for row in rows:
        if as_json:
            print_json(row._asdict())
        else:
            setting = f"{row.key}: {_flow(row.value)}"
            print(escape_controls(f"{setting:<{_WIDEST}}  # {row.source}"))


async def _rows(config: Config, community: str, rooms: Sequence[str]) -> list[_Row]:
    ids, stored, chosen = [community], None, {}
    history: Sequence[SettingsVersion] = ()
    if community and config.has_database:
        async with opened_store(config) as store:
            communities = await stored_communities(config, store)
            community = communities.current(community)
            history = await store.read(lambda tx: tx.settings.history(community))
        ids, stored = communities.ids(community), communities.stored_layer(community)
        chosen = _chosen_by_setup(communities, community, rooms)
        if history and not stored:
            print_error("Its settings from chat are not in force, since chat_settings is off.")
        if stored and stored.problem:
            print_error(stored.problem)
    if community and not history and config.file.communities.keys().isdisjoint(ids):
        print_error(f"{community} has no settings of its own.")
    chat = _chat_source(stored, history) if stored else None
    preset, file = config.scope(ids, rooms, stored).preset, _without_variables(config)
    sources = [
        _Source(preset_layer(preset), preset_document(preset).at, lambda _: f"preset {preset}")
    ]
    for location, layer in config.layers_for(ids, rooms, stored):
        sources.append(
            chat if chat and location is None else _file_source(file, location or (), layer)
        )
    rows = [row for key in _KEYS for row in chosen.get(key) or _key(key, sources)]
    if stored and chat:
        listed = (entry for entry in entries_of(stored.document) if entry[0] in WORD_LISTS)
        rows += [_Row(key, value, chat.where((key, value))) for key, value in listed]
    return rows


def _chosen_by_setup(
    communities: CommunityDirectory, community: str, rooms: Sequence[str]
) -> dict[str, list[_Row]]:
    known, room = communities.known.get(community), communities.review_room(community, rooms)
    chosen = {}
    if known and known.review_room and room == communities.review_room(community):
        chosen["review_room"] = [_Row("review_room", room, "chat, /setup")]
    if known and known.log_room is not None:
        chosen["log_room"] = [_Row("log_room", communities.log_room(community), "chat, /setup")]
    return chosen


def _key(key: str, sources: Sequence[_Source]) -> Iterator[_Row]:
    default = getattr(CommunityLayer(), key)
    setting = [source for source in sources if key in source.layer.model_fields_set]
    if key == "rules":
        rules: dict[str, _Row] = {}
        for source in reversed(setting):
            for index, rule in enumerate(source.layer.rules):
                rules.setdefault(rule.name, _row(source, (key, index), key))
        yield from rules.values()
    elif key == "providers":  # By name alone: their settings hold keys.
        names = [spec.name for spec in setting[-1].layer.providers] if setting else []
        yield _Row(key, names or ["local"], setting[-1].where((key,)) if setting else "default")
    elif isinstance(default, Mapping):
        nearest = {name: source for source in setting for name in getattr(source.layer, key)}
        for name, source in nearest.items():
            row = _row(source, (key, name))
            if key in ("detectors", "features"):  # A plugin's settings may hold a key too.
                spec = getattr(source.layer, key)[name]
                is_shown = spec and spec.is_built_in and row.value
                row = row if is_shown else row._replace(value="on" if spec else "off")
            yield row
    elif isinstance(default, Settings):
        for name, value in default:
            own = [x for x in setting if name in getattr(x.layer, key).model_fields_set]
            shown = own if name in ADDING_UP.get(key, ()) else own[-1:]
            rows = [row for x in shown if (row := _row(x, (key, name))).value is not None]
            yield from rows or [_Row(f"{key}.{name}", _plain(value), "default")]
    else:
        yield _row(setting[-1], (key,)) if setting else _Row(key, _plain(default), "default")


def _row(source: _Source, location: Location, key: str = "") -> _Row:
    value = source.typed(location)
    if value is None and location[0] == "tidy":  # `tidy: on` stands for all of its keys.
        value = _plain(getattr(source.layer.tidy, str(location[1]))) or "off"
    return _Row(key or ".".join(map(str, location)), value, source.where(location))


def _without_variables(config: Config) -> Document:
    """The file with each `${NAME}` as it stands, since any variable may hold a secret."""
    names = {name: f"${{{name}}}" for name in config.variables}
    text = read_text(config.path) if config.path.exists() else ""
    return Document(config.path, text, names, config.document.ignored)


def _file_source(file: Document, at: Location, layer: Layer) -> _Source:
    return _Source(layer, lambda key: file.at((*at, *key)), lambda key: file.where((*at, *key)))


def _chat_source(stored: StoredLayer, history: Sequence[SettingsVersion]) -> _Source:
    document, set_by = stored.document, origins(history)
    rules = [*document.get("rules", ()), *map(lock_rule, stored.settings.locked)]
    entries = list(entries_of(document))
    of_rules = [entry for key in ("rules", "locked") for entry in entries if entry[0] == key]

    def typed(location: Location) -> Any:
        if location[0] == "rules":
            return rules[int(location[1])]
        return document.get(str(location[0])) if len(location) == 1 else None

    def where(location: Location) -> str:
        if location[0] == "rules":
            entry = of_rules[int(location[1])]
        elif location[0] in WORD_LISTS:
            entry = str(location[0]), str(location[1])
        else:
            entry = next((each for each in entries if each[0] == location[0]), ("", ""))
        if (version := set_by.get(entry)) is None:
            return "chat"
        who = f"{version.name} ({version.member})".strip() if version.member else "somebody erased"
        return f"chat, by {who} at {version.at:%Y-%m-%d %H:%M} UTC"

    return _Source(stored.layer, typed, where)


def _plain(value: Any) -> Any:
    if isinstance(value, timedelta):
        return format_duration(value)
    return list(value) if isinstance(value, tuple) else value


def _flow(value: Any) -> str:
    """A value on one line, as YAML's flow style has it."""
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{key}: {_flow(each)}' for key, each in value.items())}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    is_plain = isinstance(value, str) and value and set(value).isdisjoint(",:#*[]{}\"'\n")
    return str(value) if is_plain else json.dumps(value, ensure_ascii=False)
