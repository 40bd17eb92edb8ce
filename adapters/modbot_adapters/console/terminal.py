"""The terminal: lines read without blocking the bot, and cards printed as text."""

import asyncio
import os
import re
import sys
import threading
from collections.abc import AsyncIterator

from modbot import Anchor, Card, Mention, Verbatim

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")


async def typed_lines() -> AsyncIterator[str]:
    """Standard input, whether a terminal, a pipe or a file."""
    loop = asyncio.get_running_loop()
    lines: asyncio.Queue[bytes | None] = asyncio.Queue()

    def read() -> None:
        # Unbuffered: a thread that waits inside `sys.stdin` would abort the interpreter's exit.
        with os.fdopen(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as raw:
            try:
                for line in raw:
                    loop.call_soon_threadsafe(lines.put_nowait, line)
                loop.call_soon_threadsafe(lines.put_nowait, None)
            except RuntimeError:  # The bot has stopped.
                return

    threading.Thread(target=read, daemon=True).start()
    while (line := await lines.get()) is not None:
        yield line.decode("utf-8-sig", "replace").strip()


def show(text: str) -> None:
    print(_CONTROL.sub("\ufffd", text), flush=True)


def show_card(place: str, card: Card) -> None:
    rows = [card.title] if card.title else []
    rows += ["".join(map(_plain, line)).rstrip() for line in card.lines]
    if card.buttons:
        rows.append(" ".join(f"[{button.label}: /{button.command}]" for button in card.buttons))
    first, *rest = "\n".join(rows).split("\n")
    show("\n".join([f"  [{place}] {first}", *(f"      {row}" for row in rest)]))


def _plain(span: str | Verbatim | Mention | Anchor) -> str:
    match span:
        case Verbatim(text, block=True):
            return "\n".join(f"> {row}" for row in text.split("\n"))
        case Verbatim(text):
            return text
        case Mention(_, label):
            return f"@{label}"
        case Anchor(label, url):
            return f"{label}: {url}"
    return span
