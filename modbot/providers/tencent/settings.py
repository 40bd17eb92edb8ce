"""The `tencent` provider's settings, and those of any service on Tencent Cloud's API."""

import re
from typing import Annotated, Any, Literal
from urllib.parse import urlsplit

from pydantic import AfterValidator, field_validator, model_validator

from modbot.plugins.network_fields import BizTypeName, Credential, Endpoint
from modbot.plugins.settings import any_case
from modbot.providers.remote.settings import ImageSettings, PerSecond

_AIGC_RATE_LIMIT = 50
_TMS_HOST = re.compile(r"(?<=://)tms(?=(?:\.[\w-]+)?\.tencentcloudapi\.com[:/])")


def _region(region: str) -> str:
    if not re.fullmatch(r"[a-z0-9-]+", region):
        raise ValueError("expected a region such as ap-singapore or eu-frankfurt")
    return region


def _no_path(endpoint: str) -> str:
    if urlsplit(endpoint).path != "/":
        raise ValueError("this service's endpoints have no path; end the address after the host")
    return endpoint


Region = Annotated[str, AfterValidator(_region)]
Origin = Annotated[Endpoint, AfterValidator(_no_path)]


class CloudSettings(ImageSettings):
    """The settings that sign a call to a service on Tencent Cloud's API."""

    secret_id: Credential
    """The id of the account's API key."""
    secret_key: Credential
    """The secret of that key, which signs each call."""
    token: Credential | None = None
    """Comes with a temporary key.

    modbot does not renew it.
    """
    region: Region
    """The service's region that judges."""
    signature_method: str
    """How calls are signed."""

    @field_validator("token", mode="before")
    @classmethod
    def _empty_is_none(cls, token: Any) -> Any:
        return token or None


class TencentSettings(CloudSettings):
    """The settings of the `tencent` provider."""

    region: Region = "ap-singapore"
    endpoint: Origin = "https://tms.tencentcloudapi.com/"
    image_endpoint: Origin | None = None
    """Where images go. Left out: `endpoint`, with `ims` for `tms` in Tencent's own host.

    Image Moderation is activated apart from Text Moderation, is always signed with TC3, and refuses
    a side outside 50 to 10,000 pixels.
    """
    signature_method: Annotated[
        Literal["TC3", "TC3-HMAC-SHA256", "HmacSHA1", "HmacSHA256"],
        any_case("TC3", "TC3-HMAC-SHA256", "HmacSHA1", "HmacSHA256"),
    ] = "TC3"
    rate_limit: PerSecond = 1000
    image_rate_limit: PerSecond = 100

    biz_type: BizTypeName | None = None
    """The policy in Tencent's console, where the community sets no `biz_type`."""
    biz_tag: str | None = None
    """A tag for Tencent's reports, where the request has none.

    The international service, `tms.intl.tencentcloudapi.com`, may refuse this and `type`.
    """
    source_language: Annotated[Literal["zh", "en"], any_case("zh", "en")] | None = None
    """The text's language, where the request names none.

    `en` is for purely English text. It is slower, and Tencent wants to be asked first.
    """
    type: Annotated[Literal["TEXT", "TEXT_AIGC"], any_case("TEXT", "TEXT_AIGC")] | None = None
    """`TEXT_AIGC` asks whether a machine wrote the text, where the request does not say.

    Its default `rate_limit` is 50.
    """

    @model_validator(mode="before")
    @classmethod
    def _aigc_is_slower(cls, typed: Any) -> Any:
        if isinstance(typed, dict) and str(typed.get("type")).upper() == "TEXT_AIGC":
            return {"rate_limit": _AIGC_RATE_LIMIT} | {
                k: v for k, v in typed.items() if v is not None
            }
        return typed

    @property
    def image_address(self) -> str:
        """Images go to Tencent's own host only if the text does."""
        return self.image_endpoint or _TMS_HOST.sub("ims", self.endpoint)
