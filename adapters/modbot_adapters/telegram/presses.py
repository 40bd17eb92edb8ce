"""The answers to presses of buttons."""

import asyncio
import contextlib

from telegram.constants import CallbackQueryLimit

from modbot import Card, Clock, Refused, Unavailable
from modbot_adapters.telegram import errors
from modbot_adapters.telegram.api_client import ApiClient
from modbot_adapters.telegram.rendering import cut, render

_ANSWER_WITHIN = 8.0
"""Seconds. Telegram does not document how long it waits; bot authors report ten to fifteen."""
_LONGEST_NOTIFICATION = 50


class PressResponder:
    """A responder that answers each press exactly once. Until then, the app shows a spinner."""

    def __init__(self, api: ApiClient, clock: Clock) -> None:
        self._api = api
        self._clock = clock
        self._unanswered: dict[str, asyncio.Task[None]] = {}
        self._tasks: set[asyncio.Task[None]] = set()

    def dismiss(self, query: str, *, after: float = 0) -> None:
        """Answer with nothing, without holding up the next update."""
        if query not in self._unanswered:
            task = self._unanswered[query] = asyncio.create_task(self._dismiss(query, after))
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)

    def hold(self, query: str) -> None:
        """Keep a press open for `answer`, as long as Telegram can be trusted to wait."""
        self.dismiss(query, after=_ANSWER_WITHIN)

    async def answer(self, query: str, card: Card) -> None:
        timer = self._unanswered.pop(query, None)
        if timer is None:
            raise Refused(errors.PRESS_ANSWERED)
        timer.cancel()
        text = cut(render(card)[0], CallbackQueryLimit.ANSWER_CALLBACK_QUERY_TEXT_LENGTH)
        try:
            # An alert stays until it is closed, where a notification fades in seconds.
            await self._api.call(
                lambda bot: bot.answer_callback_query(
                    query, text, show_alert=len(text) > _LONGEST_NOTIFICATION
                )
            )
        except Unavailable:
            self.dismiss(query, after=1)
            raise

    async def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        self._unanswered.clear()

    async def _dismiss(self, query: str, after: float) -> None:
        await self._clock.sleep(after)
        del self._unanswered[query]
        # A press made while the bot was stopped has expired, and nobody is waiting.
        with contextlib.suppress(Refused, Unavailable):
            await self._api.call(lambda bot: bot.answer_callback_query(query))
