"""Compares a search among 10 samples with one among 5,000: `python -m tools.bench.samples`."""

import random
import time
from pathlib import Path

from modbot.policy.libraries.samples import SampleIndex

_TOOLS = Path(__file__).parents[1]


def _lines(path):
    return [x for x in path.read_text("utf-8").splitlines() if x and x[0] not in "#["]


def main():
    chat = _lines(_TOOLS / "bench" / "chat.txt") * 25
    words = " ".join(_lines(_TOOLS / "examples" / "en" / "ads-long.txt")).split()
    chance = random.Random(1)
    samples = [" ".join(chance.choices(words, k=25)) for _ in range(5000)]
    seconds = []
    for index in (SampleIndex(samples[:10]), SampleIndex(samples)):
        started = time.process_time()
        for text in chat:
            index.find(text)
        seconds.append(time.process_time() - started)
    print(f"5,000 samples take {seconds[1] / seconds[0]:.2f} times as long as 10.")


if __name__ == "__main__":
    main()
