"""The `ccb` provider's settings."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from modbot.plugins.settings import any_case
from modbot.providers.remote.settings import Percent, PerSecond
from modbot.providers.tencent.settings import CloudSettings, Origin, Region

_Version = Annotated[str, BeforeValidator(str), Field(pattern=r"^\d{4}-\d\d-\d\d$")]


class CcbSettings(CloudSettings):
    """The settings of the `ccb` provider."""

    region: Region = "wh"
    endpoint: Origin = "https://contentsecurity.api3.yun.ccb.com/"
    signature_method: Annotated[
        Literal["HmacSHA1", "HmacSHA256"], any_case("HmacSHA1", "HmacSHA256")
    ] = "HmacSHA1"
    rate_limit: PerSecond = 500
    image_rate_limit: PerSecond = 500

    version: _Version = "2019-03-05"
    """Of the text API."""
    image_version: _Version = "2022-03-05"
    """Of the image API. A `version` that is given alone stands for both.

    If images get `NoSuchVersion`, try the text's.
    """
    text_encoding: Annotated[Literal["plain", "base64"], any_case("plain", "base64")] = "plain"
    """How the text is sent, on which CCB's manual contradicts itself.

    The wrong choice can pass everything, so try a plainly bad phrase with `modbot check`.
    """
    review_at: Percent = 50
    """The lowest score that is a Review. The service gives no suggestion of its own.

    A hit without a score is a Review.
    """
    block_at: Percent = 90
    """The lowest score that is a Block."""

    @model_validator(mode="before")
    @classmethod
    def _one_version_for_both(cls, typed: Any) -> Any:
        if isinstance(typed, dict) and typed.get("version") and not typed.get("image_version"):
            return typed | {"image_version": typed["version"]}
        return typed

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.review_at > self.block_at:
            raise ValueError("`review_at` must not be above `block_at`")
        return self
