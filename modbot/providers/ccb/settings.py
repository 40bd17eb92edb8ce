"""The `ccb` provider's settings."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from modbot.plugins.settings import any_case
from modbot.providers.remote.settings import Percent, PerSecond
from modbot.providers.tencent.settings import CloudSettings, Origin, Region


class CcbSettings(CloudSettings):
    """The settings of the `ccb` provider."""

    region: Region = "wh"
    endpoint: Origin = "https://contentsecurity.api3.yun.ccb.com/"
    signature_method: Annotated[
        Literal["HmacSHA1", "HmacSHA256"], any_case("HmacSHA1", "HmacSHA256")
    ] = "HmacSHA1"
    rate_limit: PerSecond = 500
    image_rate_limit: PerSecond = 500

    # CCB's manual contradicts itself on these two.
    version: Annotated[str, BeforeValidator(str), Field(pattern=r"^\d{4}-\d\d-\d\d$")] = (
        "2019-03-05"
    )
    text_encoding: Annotated[Literal["plain", "base64"], any_case("plain", "base64")] = "plain"

    # The service gives a score and no suggestion.
    review_at: Percent = 50
    block_at: Percent = 90

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.review_at > self.block_at:
            raise ValueError("`review_at` must not be above `block_at`")
        return self
