"""The plugin registry: entry points, built-in ones included, and an operator's own files."""

import contextlib
import functools
import importlib.util
import re
import sys
import traceback
from collections.abc import Iterator
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any

from modbot.errors import InputError
from modbot.plugins.base import KINDS, Kind, Plugin
from modbot.plugins.feature import Feature
from modbot.values.job_kinds import JOB_KINDS, PLUGIN_PREFIX

_RESERVED: dict[Kind, str] = {
    "adapter": "console discord telegram",
    "provider": "ccb guard ilivedata local openai tencent",
    "detector": "copies crossposts flood mentions reactions repeats surge",
    "action": "ban challenge delete escalate kick lockdown log mute warn webhook",
}
"""The first release's names. Any later built-in gives way to a plugin that had its name first."""

_registered: list[tuple[Kind, str]] = []


@functools.cache
def _known(kind: Kind) -> dict[str, EntryPoint | type[Plugin[Any]]]:
    points = sorted(_entry_points(kind), key=lambda point: not _gives_way(kind, point))
    return {point.name: point for point in points}


@functools.cache
def _entry_points(kind: Kind) -> list[EntryPoint]:
    return list(entry_points(group=f"modbot.{kind}s"))


def _is_built_in(point: EntryPoint) -> bool:
    return point.module.startswith(("modbot.", "modbot_adapters."))


def _is_reserved(kind: Kind, name: str) -> bool:
    return name in _RESERVED.get(kind, "").split()


def _gives_way(kind: Kind, source: object) -> bool:
    return (
        isinstance(source, EntryPoint)
        and _is_built_in(source)
        and not _is_reserved(kind, source.name)
    )


def job_name(action: str) -> str:
    """The name of an installed action's jobs. An operator's never runs as one of the bot's own."""
    if action not in JOB_KINDS or _is_reserved("action", action):
        return action
    is_built_in = _gives_way("action", _known("action").get(action))
    return action if is_built_in else PLUGIN_PREFIX + action


def replaced_built_ins() -> list[tuple[Kind, str]]:
    """The kind and name of each whose place an operator's plugin has taken."""
    return [
        (kind, point.name)
        for kind in KINDS
        for point in _entry_points(kind)
        if _gives_way(kind, point) and not _gives_way(kind, _known(kind)[point.name])
        if (kind, point.name) not in _registered
    ]


def plugin_names(kind: Kind) -> list[str]:
    """List the plugins of a kind, importing none."""
    return sorted(_known(kind))


def load_plugin(kind: Kind, name: str) -> Any:
    """Import a plugin, and return its class."""
    source = _known(kind)[name]
    if isinstance(source, EntryPoint):
        _check_one_package(kind, name)
    try:
        plugin = source.load() if isinstance(source, EntryPoint) else source
    except Exception as error:
        raise InputError(f"the {kind} '{name}' cannot be loaded: {error!r}") from None
    if not (isinstance(plugin, type) and issubclass(plugin, Plugin) and plugin.kind == kind):
        raise InputError(f"the entry point of the {kind} '{name}' is not a modbot {kind}")
    return plugin


def _check_one_package(kind: Kind, name: str) -> None:
    """On use only, so that a clash of two plugins that the config does not name stops nothing."""
    rivals = {
        point.value: point.dist.name if point.dist else point.module
        for point in _entry_points(kind)
        if point.name == name and not _is_built_in(point)
    }
    if len(rivals) > 1:
        packages = " and ".join(sorted(rivals.values()))
        raise InputError(f"the {kind} '{name}' is in the packages {packages}; keep only one")


def name_of(plugin: type[Plugin[Any]]) -> str:
    """`shouting` for a function of that name, and `word_count` for a class `WordCountProvider`."""
    if plugin.kind == "feature":
        return plugin.__name__
    words = re.sub(r"(?<=[a-z\d])(?=[A-Z])", "_", plugin.__name__).lower()
    return words.removesuffix(f"_{plugin.kind}")


@contextlib.contextmanager
def registered(plugin: type[Plugin[Any]], name: str = "") -> Iterator[None]:
    """Make a plugin known for a while, in place of any other of its name."""
    known, name = _known(plugin.kind), name or name_of(plugin)
    before = known.get(name)
    known[name] = plugin
    _registered.append((plugin.kind, name))
    try:
        yield
    finally:
        _registered.remove((plugin.kind, name))
        del known[name]
        known.update({name: before} if before else {})


def registered_features() -> list[str]:
    """The names of those that `registered` makes known. Like a file's, they are on by default."""
    return [name for kind, name in _registered if kind == "feature"]


@functools.cache
def load_file(path: Path) -> list[type[Plugin[Any]]]:
    """Run a `.py` file, once in the life of the process, and make its plugins known."""
    module = _import_file(path)
    found = [
        each
        for each in dict.fromkeys(v for v in vars(module).values() if isinstance(v, type))
        if issubclass(each, Plugin) and each.__module__ == module.__name__
        if not each.__name__.startswith("_")
    ]
    parts = {part for each in found if issubclass(each, Feature) for part in each.parts}
    found = [each for each in found if each not in parts]
    if not found:
        kinds = "detector, provider, action or adapter, and no command, listener or timer"
        raise InputError(f"{path} defines no {kinds}", path=path)
    for plugin in found:
        other = _known(plugin.kind).get(name_of(plugin))
        if other and not _gives_way(plugin.kind, other):
            taken = f"another {plugin.kind} is named '{name_of(plugin)}'"
            raise InputError(f"{path}: {taken}; if you moved its file, restart the bot", path=path)
    for plugin in found:
        _known(plugin.kind)[name_of(plugin)] = plugin
    return found


def _import_file(path: Path) -> Any:
    spec = importlib.util.spec_from_file_location(f"modbot_plugin_{abs(hash(path))}", path)
    if spec is None or spec.loader is None or not path.is_file():
        raise InputError(f"{path}: expected a .py file that exists", path=path)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        line = frames[-1].lineno if frames else getattr(error, "lineno", 1)
        cause = error.msg if isinstance(error, SyntaxError) else error
        raise InputError(f"{path}:{line}: {type(error).__name__}: {cause}", path=path) from None
    return module
