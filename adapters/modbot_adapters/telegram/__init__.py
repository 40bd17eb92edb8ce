"""The Telegram adapter, on python-telegram-bot."""

from modbot_adapters.telegram.adapter import TelegramAdapter

__all__ = ["TelegramAdapter"]
