"""What the services' JSON has in common: how it is written, and how leniently it is read."""

import json
import re
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    SecretStr,
    ValidationError,
    model_validator,
)

from modbot.errors import Unavailable
from modbot.providers.remote.exchange import HttpRequest

_SURROGATE = re.compile("[\ud800-\udfff]")

Score = Annotated[int, AfterValidator(lambda score: min(max(score, 0), 100))]


class WireModel(BaseModel):
    """A service's JSON, in which unknown fields are ignored and a null counts as missing."""

    model_config = ConfigDict(coerce_numbers_to_str=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, sent: Any) -> Any:
        if not isinstance(sent, dict):
            return sent
        return {
            name: [item for item in value if item is not None] if isinstance(value, list) else value
            for name, value in sent.items()
            if value is not None
        }


W = TypeVar("W", bound=WireModel)


def parsed(shape: type[W], body: bytes) -> W | None:
    try:
        return shape.model_validate_json(body)
    except ValidationError:
        return None  # The error quotes the reply, so it must not become another's context.


def no_verdict() -> Unavailable:
    return Unavailable("the service's reply holds no readable verdict")


def encodable(text: str) -> str:
    """UTF-8 has no lone surrogates. One character stands in for each, so that positions hold."""
    return _SURROGATE.sub("\ufffd", text)


def json_body(fields: Mapping[str, Any]) -> bytes:
    return encodable(json.dumps(fields, ensure_ascii=False, separators=(",", ":"))).encode()


def bearer_request(fields: Mapping[str, Any], key: SecretStr | None) -> HttpRequest:
    """A call in OpenAI's style."""
    headers = {"Content-Type": "application/json"}
    if key:
        headers["Authorization"] = f"Bearer {key.get_secret_value()}"
    return HttpRequest(headers, json_body(fields))
