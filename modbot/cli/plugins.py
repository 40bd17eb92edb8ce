"""`modbot plugins`."""

import sys
from pathlib import Path

from modbot.config.load import load_only
from modbot.errors import InputError
from modbot.plugins.base import KINDS
from modbot.plugins.command import CommandHandler
from modbot.plugins.registry import load_plugin, plugin_names
from modbot.plugins.settings_docs import settings_of, summary


def list_plugins(path: Path | None) -> None:
    load_only(path, "plugins")  # Loading its files makes their plugins known.
    broken = False
    for kind in KINDS:
        print(f"{kind.title()}s")
        for name in plugin_names(kind):
            try:
                plugin = load_plugin(kind, name)
            except InputError as error:
                broken = True
                print(error, file=sys.stderr)
                continue
            print(f"  {name}: {summary(plugin)}".removesuffix(": "))
            for handler in plugin.handlers_of(CommandHandler) if kind == "feature" else ():
                print(f"      {_usage(handler)}")
            for setting in settings_of(plugin.settings_model):
                default = f" ({setting.default})" if setting.default else ""
                print(f"      {setting.key}{default}  {setting.meaning}".rstrip())
    if broken:
        sys.exit(1)


def _usage(handler: CommandHandler) -> str:
    options = (x.name.upper() if x.required else f"[{x.name}]" for x in handler.options)
    right = f" (right: {handler.right})" if handler.right else ""
    return f"{' '.join([f'/{handler.name}', *options])}{right}  {handler.descriptions['en']}"
