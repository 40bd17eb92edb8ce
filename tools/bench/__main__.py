"""Measures the bot against loopback stand-ins, and prints each figure beside its target.

`python -m tools.bench` runs every part, and `python -m tools.bench throughput latency` only those.
It exits with 1 if a target is missed. Each part has a process to itself.
"""

import argparse
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tools.bench.chat import REAL_SET
from tools.bench.measures import PARTS, run_part


def _ticks():
    """Those that other virtual machines have taken, and all."""
    ticks = [*map(int, Path("/proc/stat").read_text().split()[1:9])]
    return ticks[-1], sum(ticks)


def _arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--chat", type=Path, help="the folder of public sets; see docs/local.md")
    parser.add_argument("--kills", type=int, default=200, help="how many, in the part `kills`")
    given = parser.parse_args()
    if unknown := [name for name in given.parts if name not in PARTS]:
        parser.error(f"{unknown[0]} is none of {', '.join(PARTS)}")
    if given.chat and not (given.chat / f"{REAL_SET}.jsonl.gz").exists():
        parser.error(f"{given.chat} lacks {REAL_SET}.jsonl.gz")
    if not 1 <= given.kills <= 900:  # Discord allows 1,000 connections a day.
        parser.error("--kills is from 1 to 900")
    return given.parts, given.chat, given.kills


def main(names, chat, kills):
    source = "real" if chat else "generated"
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}, {source} chat")
    missed = False
    for name in names or PARTS:
        before = _ticks()
        arguments = (chat, kills) if name == "kills" else (chat,)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            for what, figure, target, met in pool.submit(run_part, name, *arguments).result():
                print(f"{what}: {figure} ({target}: {'met' if met else 'MISSED'})", flush=True)
                missed |= not met
        stolen, total = (now - then for now, then in zip(_ticks(), before, strict=True))
        print(
            f"  The host took {stolen / total:.0%} of the processors' time meanwhile.", flush=True
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*_arguments()))
