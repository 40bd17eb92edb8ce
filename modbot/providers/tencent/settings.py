"""The `tencent` provider's settings."""

import re
from typing import Annotated, Any, Literal
from urllib.parse import urlsplit

from pydantic import field_validator, model_validator

from modbot.plugins.settings import any_case
from modbot.providers.remote.settings import Credential, Endpoint, PerSecond, RemoteSettings

_AIGC_RATE_LIMIT = 50


class TencentSettings(RemoteSettings):
    secret_id: Credential
    secret_key: Credential
    token: Credential | None = None
    """Comes with a temporary key."""
    region: str = "ap-singapore"
    endpoint: Endpoint = "https://tms.tencentcloudapi.com/"
    signature_method: Annotated[
        Literal["TC3", "TC3-HMAC-SHA256", "HmacSHA1", "HmacSHA256"],
        any_case("TC3", "TC3-HMAC-SHA256", "HmacSHA1", "HmacSHA256"),
    ] = "TC3"
    rate_limit: PerSecond = 1000

    # Sent where the request has no value of its own.
    biz_type: str | None = None
    biz_tag: str | None = None
    source_language: Annotated[Literal["zh", "en"], any_case("zh", "en")] | None = None
    type: Annotated[Literal["TEXT", "TEXT_AIGC"], any_case("TEXT", "TEXT_AIGC")] | None = None

    @model_validator(mode="before")
    @classmethod
    def _aigc_is_slower(cls, typed: Any) -> Any:
        if isinstance(typed, dict) and str(typed.get("type")).upper() == "TEXT_AIGC":
            return {"rate_limit": _AIGC_RATE_LIMIT} | {
                k: v for k, v in typed.items() if v is not None
            }
        return typed

    @field_validator("token", mode="before")
    @classmethod
    def _empty_is_none(cls, token: Any) -> Any:
        return token or None

    @field_validator("region")
    @classmethod
    def _region(cls, region: str) -> str:
        if not re.fullmatch(r"[a-z0-9-]+", region):
            raise ValueError("expected a region such as ap-singapore or eu-frankfurt")
        return region

    @field_validator("endpoint")
    @classmethod
    def _no_path(cls, endpoint: str) -> str:
        if urlsplit(endpoint).path != "/":
            raise ValueError("Tencent's endpoints have no path; end the address after the host")
        return endpoint

    @field_validator("biz_type")
    @classmethod
    def _biz_type(cls, name: str | None) -> str | None:
        if name is not None and not re.fullmatch(r"[A-Za-z0-9_]{3,32}", name):
            raise ValueError("expected 3 to 32 letters, digits or underscores")
        return name
