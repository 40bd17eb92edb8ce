"""The adapter's only use of what python-telegram-bot does not document.

Any release of the library may change these. tests/adapters/telegram/test_internals.py lists those
that the installed release lacks.
"""

import logging
import re
import warnings
from typing import Any

from telegram import Bot
from telegram.error import TelegramError
from telegram.warnings import PTBDeprecationWarning

LEAKING_LOGGERS = ("telegram.Bot", "telegram.request.BaseRequest")
"""These log the URL with the token, and whole requests and answers with members' text."""

BEFORE_RAW_ANSWER = ". Parsing the server response"
"""What the library puts between its own words and an answer that was not JSON."""


async def fetch_json(bot: Bot, method: str, parameters: dict[str, Any], timeout: float) -> Any:
    """Call a method, and return its answer as plain JSON.

    The library's objects fail as a whole when one field is missing, which would cost a batch of
    updates for the sake of one, and they leave out content that is newer than the library. Its
    public `do_api_request` warns at each method that the library knows, and gives one error for a
    wrong token and a wrong address.
    """
    return await bot._post(method, parameters, read_timeout=timeout)


def description_of(failure: TelegramError) -> str:
    """Return an error's words without the raw answer, which the library keeps in no field apart.

    A proxy's error page can repeat the URL, and with it the token.
    """
    return failure.message.partition(BEFORE_RAW_ANSWER)[0]


def answer_was_json(failure: TelegramError) -> bool:
    """Tell Telegram's refusal from a proxy's. Only a chained parsing error sets them apart."""
    return failure.__cause__ is None


def silence_library_logs() -> None:
    """Keep the token and members' text out of the process's logs, for which there is no option."""
    # Filters, unlike levels, survive whatever logging is configured later.
    logging.getLogger("httpx").addFilter(_has_no_token)
    for name in LEAKING_LOGGERS:
        logging.getLogger(name).addFilter(_drop_record)
    # The library sets this warning off itself at every rate limit.
    warnings.filterwarnings("ignore", ".*`retry_after`", PTBDeprecationWarning)


def _has_no_token(record: logging.LogRecord) -> bool:
    return not re.search(r"/bot[0-9]+(:|%3A)", record.getMessage())


def _drop_record(record: logging.LogRecord) -> bool:
    return False
