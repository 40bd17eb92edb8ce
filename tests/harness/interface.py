"""Lists what other programs can rely on. Run it with a release's Python to record that release."""

import inspect
import json
from importlib import metadata

import typer

import modbot
import modbot.testing
from modbot.cli.app import app

NEEDS = "needs "
"""Opens a fact that is a demand on the caller. These may go, and all other facts may be added."""


def interface():
    """The facts about each exported name, command and entry point."""
    found = {}
    for module in (modbot, modbot.testing):
        for name in module.__all__:
            found |= _exported(name, getattr(module, name))
    found |= _commands("modbot", typer.main.get_command(app))
    package = metadata.distribution("modbot")
    for point in package.entry_points:
        found.setdefault(f"entry points {point.group}", []).append(point.name)
    return found


def _exported(name, value):
    if not inspect.isclass(value):
        return {name: _call(value) if inspect.isfunction(value) else []}
    own = [base for base in value.__mro__ if base.__module__.startswith("modbot")]
    facts = [f"is {base.__name__}" for base in own[1:] if base.__name__ in modbot.__all__]
    facts += [f"{NEEDS}.{method}" for method in getattr(value, "__abstractmethods__", ())]
    found = {}
    for member in sorted(
        {x for base in own for x in [*vars(base), *inspect.get_annotations(base)]}
    ):
        if member != "__init__" and member.startswith(("_", "model_")):
            continue
        attribute = getattr(value, member, inspect.Parameter.empty)
        if inspect.isfunction(attribute) or inspect.ismethod(attribute):
            found[f"{name}.{member}"] = _call(attribute)
        else:
            facts.append(f".{member}{_shown(attribute)}")
    return {name: sorted(facts), **found}


def _call(function):
    facts = ["async"] if inspect.iscoroutinefunction(function) else []
    parameters = [x for x in inspect.signature(function).parameters.values() if x.name != "self"]
    for place, parameter in enumerate(parameters):
        name, default = parameter.name, parameter.default
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            facts.append(parameter.kind.name)
            continue
        facts.append(name if parameter.kind is parameter.KEYWORD_ONLY else f"{place}:{name}")
        if default is parameter.empty:
            facts.append(NEEDS + name)
        elif _shown(default):
            facts.append(name + _shown(default))
    return facts


def _shown(default):
    """Only plain values, since the text of an object changes when it gains a field."""
    return f"={default!r}" if isinstance(default, str | int | float | tuple | None) else ""


def _commands(name, command):
    found = {name: []}
    for parameter in command.params:
        found[name] += [flag + _shown(parameter.default) for flag in parameter.opts]
        found[name] += [f"${parameter.envvar}"] if parameter.envvar else []
        found[name] += [NEEDS + parameter.opts[0]] if parameter.required else []
    for word, subcommand in getattr(command, "commands", {}).items():
        found |= _commands(f"{name} {word}", subcommand)
    return found


if __name__ == "__main__":
    for entry in sorted(interface().items()):
        print(json.dumps(entry))
