"""A chat room in the terminal, for `modbot demo`."""

from modbot_adapters.console.adapter import ConsoleAdapter

__all__ = ["ConsoleAdapter"]
