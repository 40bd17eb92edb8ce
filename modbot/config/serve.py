"""The `serve` key of the config."""

import re

from pydantic import Field, SecretStr, field_validator

from modbot.config.plugin_specs import ProviderSpec
from modbot.plugins.network_fields import BizTypeName
from modbot.plugins.settings import Settings, Several
from modbot.policy.libraries.settings import LibrarySettings, LinkSettings


class ApiKey(Settings):
    """A key pair that may call the TextModeration API."""

    secret_id: str
    """The name by which a caller signs."""
    secret_key: SecretStr
    """The secret with which it signs."""
    rate_limit: int = Field(1000, ge=1)
    """Calls a second.

    Beyond it the answer is `RequestLimitExceeded`, as it is with 500,000 live nonces, with 200 of
    the key's calls or 1,000 in all waiting for a provider, or beyond that provider's own limit.
    """

    @field_validator("secret_id")
    @classmethod
    def _fits_a_header(cls, secret_id: str) -> str:
        if not re.fullmatch(r"[A-Za-z0-9_.@-]{1,128}", secret_id):
            raise ValueError("expected up to 128 letters, digits or any of _ . @ -")
        return secret_id

    @field_validator("secret_key")
    @classmethod
    def _not_empty(cls, secret_key: SecretStr) -> SecretStr:
        if not secret_key.get_secret_value().strip():
            raise ValueError("is empty")
        return secret_key


class BizType(Settings):
    """What differs from the top level for the calls that name it."""

    providers: Several[ProviderSpec] = ()
    """In place of the top level's."""
    libraries: dict[str, LibrarySettings] = Field(default_factory=dict)
    links: LinkSettings = Field(default_factory=LinkSettings)


class ServeSettings(Settings):
    """The TextModeration API."""

    keys: Several[ApiKey] = ()
    biz_types: dict[BizTypeName, BizType] = Field(default_factory=dict)

    @field_validator("keys")
    @classmethod
    def _distinct_ids(cls, keys: tuple[ApiKey, ...]) -> tuple[ApiKey, ...]:
        if len({key.secret_id for key in keys}) < len(keys):
            raise ValueError("two keys have the same secret_id")
        return keys
