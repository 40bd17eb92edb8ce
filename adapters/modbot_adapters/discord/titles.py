"""The clearing of the titles of threads and forum posts."""

import asyncio
import contextlib
import logging

import discord

from modbot import Clock, Gone, Refused, Unavailable
from modbot_adapters.discord import internals
from modbot_adapters.discord.errors import LONGEST_WAIT, ask, within
from modbot_adapters.discord.messages import RENAMED
from modbot_adapters.discord.posting import ask_with_right

log = logging.getLogger(__name__)

_BLANK = "[removed]"
_WAIT_FOR_RENAME = 2  # Seconds, for which the room's other deletions wait.
_MOST_TRIES = 10
_LATER = (
    "Discord lets a bot rename a thread twice in ten minutes. The bot will try again; "
    "until then, rename or lock the thread yourself."
)


class TitleEraser:
    """A renamer of threads, which sits out Discord's limit on renames in the background."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._waiting: dict[str, int] = {}
        """For each thread that is to be tried again, the id of its newest bad title."""
        self._retries: set[asyncio.Task[None]] = set()

    async def erase(self, client: discord.Client, room: str, title: int, reason: str) -> str | None:
        """Blank the title that was set at the id `title`. If it stays for now, say why."""
        if room in self._waiting:
            self._waiting[room] = max(title, self._waiting[room])
            return _LATER
        try:
            await within(_WAIT_FOR_RENAME, _rename(client, room, title, reason))
        except Refused as refusal:
            return str(refusal)
        except TimeoutError:
            pause = LONGEST_WAIT
        except Unavailable as error:
            if error.retry_after is None:
                raise
            pause = error.retry_after
        else:
            return None
        self._waiting[room] = title
        retry = asyncio.create_task(self._retry(client, room, reason, pause))
        self._retries.add(retry)
        retry.add_done_callback(self._retries.discard)
        return _LATER

    async def close(self) -> None:
        for retry in self._retries:
            retry.cancel()
        await asyncio.gather(*self._retries, return_exceptions=True)

    async def _retry(self, client: discord.Client, room: str, reason: str, pause: float) -> None:
        try:
            for _ in range(_MOST_TRIES):
                await self._clock.sleep(pause)
                title = self._waiting[room]
                try:
                    await _rename(client, room, title, reason)
                except Unavailable as error:
                    pause = error.retry_after or LONGEST_WAIT
                except Refused:
                    break
                else:
                    if title == self._waiting[room]:
                        return
                    pause = 0
            log.warning("The title of thread %s could not be cleared", room)
        finally:
            del self._waiting[room]


async def _rename(client: discord.Client, room: str, title: int, reason: str) -> None:
    """Deleting the thread instead would take the replies of others with it."""
    if not await _is_replaced(client, room, title):
        with contextlib.suppress(Gone):
            rename = internals.rename_channel(client, room, _BLANK, reason)
            await ask_with_right("manage_threads", client, room, rename)


async def _is_replaced(client: discord.Client, room: str, title: int) -> bool:
    """Whether the thread has been renamed since. The newer title is judged by itself."""
    try:
        later = await ask(client, internals.get_messages(client, int(room), 100, after=title))
    except (Refused, Unavailable):
        return False
    return any(message["type"] == RENAMED for message in later)
