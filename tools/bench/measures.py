"""Each measure, with its target."""

import asyncio
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tools.bench import subjects
from tools.bench.remote import remote

_MEMBERS = 5000


async def _reach(count, target):
    async with asyncio.timeout(60):
        while count() < target:  # noqa: ASYNC110
            await asyncio.sleep(0.005)


async def _rate(ask, count, client, size=20_000):
    await ask("prepare", size, client)
    target, start = count() + size, time.perf_counter()
    await ask("burst", client)
    await _reach(count, target)
    return size / (time.perf_counter() - start)


async def throughput(folder):
    """The two take turns, so that a busy spell of the machine meets both. One turn warms up."""
    with remote(_MEMBERS) as ask:
        async with subjects.bare_client(ask) as seen, subjects.modbot(ask, folder) as judged:
            turns = [(await _rate(ask, seen, 0), await _rate(ask, judged, 1)) for _ in range(6)]
    bare, ours = map(statistics.median, zip(*turns[1:], strict=True))
    figure = f"{ours:,.0f} a second, {ours / bare:.0%} of a bare client's {bare:,.0f}"
    return [("Ordinary chat", figure, "at least 25%", ours >= bare / 4)]


async def latency(folder):
    """Each database has three turns of 20 seconds, each after a start and 5 seconds of chat."""
    delays = {0: [], 100_000: [], 1_000_000: []}
    with remote(_MEMBERS) as ask:
        for turn in range(3):
            for stored, its in delays.items():
                place = Path(folder, str(stored))
                if not turn:
                    subjects.prepare(place, Path(folder, "0"), stored)
                async with subjects.modbot(ask, place):
                    await ask("steady", 500, 5, 0.05)
                    its += await ask("steady", 500, 20, 0.05)
    few, some, many = (1000 * statistics.quantiles(its, n=100)[98] for its in delays.values())
    usual = f"{few:.0f} ms, and a median of {1000 * statistics.median(delays[0]):.0f} ms"
    grown = f"{many:.0f} ms against {some:.0f} ms, {many / some - 1:+.0%}"
    return [
        ("Receipt to delete, p99", usual, "under 50 ms", few < 50),
        ("With 1,000,000 cases against 100,000", grown, "within 20%", many <= 1.2 * some),
    ]


async def memory(folder):
    sizes = []
    with remote(100_000) as ask:
        async with subjects.modbot(ask, folder) as count:
            for step in range(1, 201):
                await ask("prepare", 4750)
                await ask("burst")
                await ask("telegram_burst", 250)
                await _reach(count, step * 5000)
                pages = int(Path("/proc/self/statm").read_text().split()[1])  # noqa: ASYNC240
                sizes.append(pages * os.sysconf("SC_PAGE_SIZE") / 1e6)
    half, end = max(sizes[:100]), max(sizes)
    figure = f"{end:.0f} MB; {half:.0f} MB at half-way"
    return [
        (
            "Memory after 1,000,000 messages",
            figure,
            "under 250 MB, level",
            end < min(250, 1.05 * half),
        )
    ]


def _seconds(folder, *arguments):
    times = []
    for _ in range(5):
        start = time.perf_counter()
        command = [Path(sys.executable).with_name("modbot"), *arguments]
        subprocess.run(command, cwd=folder, capture_output=True, check=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


async def start(folder):
    help_, check = _seconds(folder, "--help"), _seconds(folder, "check", "see you at example.org")
    return [
        ("modbot --help", f"{help_:.2f} s", "under 0.3 s", help_ < 0.3),
        ("modbot check", f"{check:.2f} s", "under 1.5 s", check < 1.5),
    ]


PARTS = {part.__name__: part for part in (throughput, latency, memory, start)}


def run_part(name):
    with tempfile.TemporaryDirectory() as folder:
        return asyncio.run(PARTS[name](folder))
