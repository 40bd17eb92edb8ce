"""The benchmark's chat: real messages from a folder, or generated ones that vary as much."""

import itertools
import random
from pathlib import Path

from tools.corpus import public_rows

REAL_SET = "irc"
_WRITTEN = Path(__file__).with_name("chat.txt")
_SYLLABLES = [start + end for start in "bdglmnrstvz" for end in ("a", "e", "o", "el", "in", "or")]
# With these three, 20,000 lines have 230,000 words of 26,000 kinds. The real set has 30,000 kinds.
_VOCABULARY = 60_000
_FALL_OFF = 1.02
_MEAN_WORDS = 11


def written_lines():
    return [x for x in _WRITTEN.read_text("utf-8").splitlines() if not x.startswith("#")]


def endless_chat(folder):
    """Real chat is the test rows, in order, which `local` was not fitted to."""
    if folder is None:
        return _generated(random.Random(1))
    return itertools.cycle(row.text for row in public_rows(folder, REAL_SET, "test"))


def made_up_word(draw):
    return "".join(draw.choices(_SYLLABLES, k=draw.randint(2, 4)))


def _generated(draw):
    """Words by Zipf's law: the written lines' are the frequent ones, and the rest are made up."""
    words = list(dict.fromkeys(" ".join(filter(str.isascii, written_lines())).split()))
    words += [made_up_word(draw) for _ in range(_VOCABULARY - len(words))]
    weights = list(itertools.accumulate(rank**-_FALL_OFF for rank in range(3, _VOCABULARY + 3)))
    while True:
        length = min(100, 1 + int(draw.expovariate(1 / _MEAN_WORDS)))
        yield " ".join(draw.choices(words, cum_weights=weights, k=length))
