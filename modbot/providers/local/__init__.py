"""The built-in provider, which needs no key and no network."""

from modbot.providers.local.provider import LocalProvider

__all__ = ["LocalProvider"]
