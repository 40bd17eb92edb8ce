"""The `webhook` action, which sends a case to an address of the operator's."""

import asyncio
import hmac
import json
from typing import Annotated

from pydantic import AfterValidator, Field, SecretStr

from modbot.errors import Refused, Unavailable
from modbot.moderation.actions.base import action
from modbot.plugins.context import Context
from modbot.plugins.settings import Settings
from modbot.proxy import Proxy
from modbot.values.cases import Case

_TIMEOUT = 10  # Seconds.


def _http(url: SecretStr) -> SecretStr:
    if not url.get_secret_value().startswith(("https://", "http://")):
        raise ValueError("expected an address that starts with https://")
    return url


class WebhookActionSettings(Settings):
    """The settings of the `webhook` action."""

    url: Annotated[SecretStr, AfterValidator(_http)]
    """Where to post."""
    secret: SecretStr = Field(min_length=1)
    """The key of the signature."""
    include_text: bool = False
    """Whether the member's text leaves with the case."""


@action(settings=WebhookActionSettings)
async def webhook(case: Case, context: Context[WebhookActionSettings]) -> None:
    """Post the case as signed JSON."""
    settings = context.settings
    fields = (
        "id",
        "community",
        "room",
        "member",
        "message",
        "label",
        "sub_label",
        "rule",
        "strikes",
    )
    payload = {name: getattr(case, name) for name in (*fields, "status")}
    payload["done"] = list(dict.fromkeys(j.order.name for j in case.jobs if j.status == "done"))
    if settings.include_text and case.evidence:
        payload["text"] = case.evidence.text
    body, timestamp = json.dumps(payload).encode(), str(int(context.now.timestamp()))
    key = settings.secret.get_secret_value().encode()
    signature = hmac.digest(key, timestamp.encode() + b"." + body, "sha256").hex()
    headers = {
        "Content-Type": "application/json",
        "X-Modbot-Timestamp": timestamp,
        "X-Modbot-Signature": f"sha256={signature}",
    }
    status = await _send(settings.url.get_secret_value(), body, headers, context.proxy)
    if status == 429 or status >= 500:
        raise Unavailable(f"The webhook answered {status}.")
    if status >= 300:
        raise Refused(f"The webhook answered {status}.")


async def _send(url: str, body: bytes, headers: dict[str, str], proxy: Proxy) -> int:
    """Return the reply's status, without waiting for its body."""
    # These are slow to import, and most configs have no webhook.
    import httpx

    from modbot.http_client import ConnectionFailed, new_client

    try:
        async with (
            asyncio.timeout(_TIMEOUT),
            new_client(address_for=proxy.address_for, system_certificates=True) as client,
            client.stream("POST", url, content=body, headers=headers) as response,
        ):
            return response.status_code
    except ConnectionFailed as error:
        cause = str(error)
    except (httpx.InvalidURL, ValueError, TimeoutError) as error:
        cause = type(error).__name__  # Its text can hold the address, which is a secret.
    raise Unavailable(f"The webhook cannot be reached ({cause}).")
