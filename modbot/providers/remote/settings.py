"""The settings that every provider on a network has, and their field types."""

from datetime import timedelta
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field

from modbot.plugins.network_fields import Endpoint
from modbot.plugins.settings import Duration, Settings


def under_v1(route: str) -> AfterValidator:
    """Complete a bare host, or a base address that ends in `/v1`, as OpenAI's clients take."""

    def complete(endpoint: str) -> str:
        if urlsplit(endpoint).path == "/":
            return f"{endpoint}v1/{route}"
        base = endpoint.rstrip("/")
        return f"{base}/{route}" if base.endswith("/v1") else endpoint

    return AfterValidator(complete)


PerSecond = Annotated[int, Field(ge=1)]
Percent = Annotated[int, Field(ge=1, le=100)]


class RemoteSettings(Settings):
    """The settings of any remote provider. Each gives defaults to `endpoint` and `rate_limit`."""

    endpoint: Endpoint
    """The service's address. A bare host means HTTPS."""
    rate_limit: PerSecond
    """Calls a second, retries included."""
    timeout: Duration = timedelta(seconds=5)
    """For one message: queueing, all of its parts and their retries."""


class ImageSettings(RemoteSettings):
    """The settings of a provider that takes images, which the services count apart from text."""

    image_rate_limit: PerSecond
    """Calls a second for images, retries included."""
    image_timeout: Duration = timedelta(seconds=15)
    """For one image: queueing and retries."""

    @property
    def image_address(self) -> str:
        return self.endpoint
