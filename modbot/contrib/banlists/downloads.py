"""Fetches a list's answer, and names the cause if there is none."""

import httpx

from modbot import Unavailable


async def download(client: httpx.AsyncClient, url: httpx.URL) -> bytes:
    """Raises `Unavailable`, whose text never has the address, since that may hold a key."""
    try:
        response = await client.get(url, timeout=None)  # The caller limits the whole look-up.
    except httpx.HTTPError as error:
        raise Unavailable(f"the call failed with {type(error).__name__}") from None
    if response.status_code != httpx.codes.OK:
        raise Unavailable(f"it answered with status {response.status_code}")
    return response.content
