"""CAS and lols, the two services that are asked about one Telegram id at a time."""

import json
from typing import Any

import httpx

from modbot import Unavailable
from modbot.contrib.banlists.downloads import download

_UNREADABLE = "its answer was not the JSON expected"


async def is_in_cas(client: httpx.AsyncClient, url: str, member: str) -> bool:
    answer = await _ask(client, httpx.URL(url).copy_set_param("user_id", member))
    return answer["ok"] is True


async def is_in_lols(client: httpx.AsyncClient, url: str, member: str) -> bool:
    answer = await _ask(client, httpx.URL(url).copy_set_param("id", member))
    if not answer["ok"]:  # Unlike CAS, it uses `ok` for whether the look-up worked.
        raise Unavailable("it refused the request")
    return answer.get("banned") is True


async def _ask(client: httpx.AsyncClient, url: httpx.URL) -> dict[str, Any]:
    try:
        answer = json.loads(await download(client, url))
    except (ValueError, RecursionError):
        raise Unavailable(_UNREADABLE) from None
    if not (isinstance(answer, dict) and isinstance(answer.get("ok"), bool)):
        raise Unavailable(_UNREADABLE)
    return answer
