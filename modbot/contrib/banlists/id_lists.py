"""Lists of ids, from a file or an address. Each is held once, for all communities."""

import asyncio
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import httpx
from cachetools import LRUCache

from modbot import Unavailable
from modbot.contrib.banlists.downloads import download

_ID = re.compile(r"[\w@:.+-]+")
_MOST_HELD = 64


@dataclass(frozen=True, slots=True)
class IdList:
    """The ids in a text, each bare or as `platform:id`."""

    ids: frozenset[str]
    first_bad_line: int | None


_fetched: LRUCache[str, tuple[datetime, IdList]] = LRUCache(_MOST_HELD)
_read: LRUCache[Path, tuple[tuple[int, int], IdList]] = LRUCache(_MOST_HELD)


async def from_file(path: Path) -> IdList:
    try:
        status = await asyncio.to_thread(path.stat)
        version, known = (status.st_mtime_ns, status.st_size), _read.get(path)
        if known is None or known[0] != version:
            data = await asyncio.to_thread(path.read_bytes)
            known = _read[path] = version, await asyncio.to_thread(_parse, data)
    except OSError as error:
        raise Unavailable(f"it cannot be read ({error.strerror})") from None
    return known[1]


async def from_url(client: httpx.AsyncClient, url: str, now: datetime, keep: timedelta) -> IdList:
    """An older copy is not used while the address is down, as its ids may have been taken off."""
    known = _fetched.get(url)
    if known is None or abs(now - known[0]) >= keep:
        data = await download(client, httpx.URL(url))
        known = _fetched[url] = now, await asyncio.to_thread(_parse, data)
    return known[1]


def _parse(data: bytes) -> IdList:
    ids, bad_lines = set(), []
    for number, line in enumerate(data.decode("utf-8-sig", "replace").splitlines(), 1):
        if _ID.fullmatch(entry := line.partition("#")[0].strip()):
            ids.add(entry)
        elif entry:
            bad_lines.append(number)
    if bad_lines and len(bad_lines) >= len(ids):  # An error page, say, with a number in it.
        raise Unavailable("it is not a list with one id on each line")
    return IdList(frozenset(ids), next(iter(bad_lines), None))
