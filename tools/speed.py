"""The timing of the `local` provider beside the other filters, in the same run."""

import random
import string
import subprocess
import sys
from collections.abc import Callable, Sequence
from statistics import mean, median
from time import process_time

from badwords import ProfanityFilter
from profanity_check import predict

from modbot import Request
from modbot.providers.local import LocalProvider
from modbot.text.normalise import Normalised
from modbot.text.words import WordMatcher

_TURNS = 10
_LOAD = """
import time, modbot
start = time.thread_time()
from modbot.clock import Clock
from modbot.providers.local.provider import LocalProvider, LocalSettings
LocalProvider(LocalSettings(), Clock())
print(time.thread_time() - start)
"""


async def print_speed(local: LocalProvider, badwords: ProfanityFilter, chat: Sequence[str]) -> None:
    """Print processor time. Call it first, so that no message is one the provider has seen."""
    # In turns, so that a busy spell on the machine slows both.
    turns = [
        (await _time_provider(local, part), _time(lambda text: predict([text]), part[:50]))
        for part in (chat[turn::_TURNS] for turn in range(_TURNS))
    ]
    own, rival = map(mean, zip(*turns, strict=True))
    print(f"local: {1 / own:,.0f} a second, {rival / own:.0f} times alt-profanity-check")
    print(f"alt-profanity-check: {1 / rival:,.0f} a second")
    print(f"badwords-py: {1 / _time(badwords.is_profane, chat):,.0f} a second")
    prose = " ".join(chat)
    for size in (100, 1_000, 10_000):  # The same text each time, cut into other lengths.
        texts = [prose[at : at + size] for at in range(0, 500_000, size)]
        print(f"{size:,} characters: {1e3 * await _time_provider(local, texts):.2f} ms")
    for size in (100, 100_000):
        print(f"A library of {size:,} words: {1e6 * _time_library(size, chat):.0f} µs")
    print(f"Loading: {_time_loading():.2f} s")


def _time_loading() -> float:
    return median(float(subprocess.check_output([sys.executable, "-c", _LOAD])) for _ in range(5))


async def _time_provider(local: LocalProvider, texts: Sequence[str]) -> float:
    start = process_time()
    for text in texts:
        await local.moderate(Request(content=text))
    return (process_time() - start) / len(texts)


def _time_library(size: int, chat: Sequence[str]) -> float:
    chance = random.Random(0)
    words = WordMatcher("".join(chance.choices(string.ascii_lowercase, k=8)) for _ in range(size))
    return _time(lambda text: words.find(Normalised(text)), chat)


def _time(judge: Callable[[str], object], texts: Sequence[str]) -> float:
    start = process_time()
    for text in texts:
        judge(text)
    return (process_time() - start) / len(texts)
