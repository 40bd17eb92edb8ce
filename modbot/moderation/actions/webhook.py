"""The `webhook` action. All that it imports from the bot is public, so it serves as a model."""

import hmac
import json
from typing import Annotated

from pydantic import AfterValidator, Field, SecretStr

from modbot.errors import Refused, Unavailable
from modbot.moderation.actions.base import action
from modbot.plugins.detector import Context
from modbot.plugins.settings import Settings
from modbot.values.cases import Case

_TIMEOUT = 10  # Seconds.


def _http(url: SecretStr) -> SecretStr:
    if not url.get_secret_value().startswith(("https://", "http://")):
        raise ValueError("expected an address that starts with https://")
    return url


class WebhookActionSettings(Settings):
    url: Annotated[SecretStr, AfterValidator(_http)]
    """Where to post."""
    secret: SecretStr = Field(min_length=1)
    """The key of the signature."""
    include_text: bool = False
    """Whether the member's text leaves with the case."""


@action(settings=WebhookActionSettings)
async def webhook(case: Case, context: Context[WebhookActionSettings]) -> None:
    """Post the case as signed JSON."""
    import aiohttp  # Slow to import, and most configs never post.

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
    try:
        async with aiohttp.request(
            "POST",
            settings.url.get_secret_value(),
            data=body,
            headers=headers,
            allow_redirects=False,
            timeout=aiohttp.ClientTimeout(total=_TIMEOUT),
        ) as response:
            status = response.status
    except (aiohttp.ClientError, TimeoutError) as error:
        # Only its type: the error's own words hold the address, which may be a secret.
        raise Unavailable(f"The webhook cannot be reached ({type(error).__name__}).") from None
    if status == 429 or status >= 500:
        raise Unavailable(f"The webhook answered {status}.")
    if status >= 300:
        raise Refused(f"The webhook answered {status}.")
