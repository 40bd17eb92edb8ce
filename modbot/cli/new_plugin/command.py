"""Writes a new plugin's package from the templates, into a folder of its own."""

import importlib.util
import keyword
import shutil
from importlib.resources import files
from pathlib import Path
from string import Template

from modbot.commands.registry import CommandRegistry
from modbot.errors import InputError, ModbotError
from modbot.plugins.base import KINDS
from modbot.plugins.command import RESERVED
from modbot.plugins.command_parameters import NAME, NAME_RULE
from modbot.plugins.registry import plugin_names

_FILES = {
    "pyproject.toml": "pyproject.toml",
    "plugin.py": "modbot_{name}.py",
    "test.py": "test_{name}.py",
    "README.md": "README.md",
}
# A config would read these as true, false or nothing, and not as the plugin's name.
_YAML_WORDS = {"on", "off", "yes", "no", "true", "false", "null"}


def new_plugin(name: str) -> None:
    if fault := _fault_in(name):
        raise InputError(f"{name!r} cannot be a plugin's name: {fault}.")
    folder = Path(name)
    try:
        folder.mkdir()
    except FileExistsError:
        raise InputError(f"{folder} exists already; move it, or choose another name.") from None
    except OSError as error:
        raise ModbotError(f"{folder} cannot be made: {error.strerror}.") from None
    try:
        for template, target in _FILES.items():
            text = (files(__package__) / "templates" / f"{template}.txt").read_text("utf-8")
            filled = Template(text).substitute(name=name, package=name.replace("_", "-"))
            (folder / target.format(name=name)).write_text(filled, encoding="utf-8")
    except OSError as error:
        shutil.rmtree(folder, ignore_errors=True)  # Half a package would block the next try.
        raise ModbotError(f"{folder} cannot be written: {error.strerror}.") from None
    print(f"Wrote {folder}/, a package that adds /{name}. Its README.md says how to try it.")


def _fault_in(name: str) -> str | None:
    """The name becomes that of a function, a command, a module, a package and a config's key."""
    if not NAME.fullmatch(name):
        return f"it must be {NAME_RULE}, as in word_count"
    if not (name[0].isalpha() and name[-1].isalnum()):
        return "it must begin with a letter, and not end with _"
    if keyword.iskeyword(name) or name in _YAML_WORDS:
        return "that word has a meaning of its own in Python or in a config"
    if name in RESERVED | {command.name for command in CommandRegistry().declarations}:
        return f"the bot has a command /{name} already"
    for kind in KINDS:
        if name in plugin_names(kind):
            return f"an installed {kind} has it already"
    if importlib.util.find_spec(f"modbot_{name}"):
        return f"there is a module modbot_{name} already"
    return None
