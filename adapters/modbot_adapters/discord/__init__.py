"""The Discord adapter, on discord.py."""

from modbot_adapters.discord.adapter import DiscordAdapter

__all__ = ["DiscordAdapter"]
