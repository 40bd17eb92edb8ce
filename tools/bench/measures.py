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
_BURST = 10_000


async def _reach(count, target):
    async with asyncio.timeout(60):
        while count() < target:  # noqa: ASYNC110
            await asyncio.sleep(0.005)


async def _rate(ask, count, client, all_first):
    await ask("prepare", _BURST, client, all_first)
    target, start = count() + _BURST, time.perf_counter()
    await ask("burst", client)
    await _reach(count, target)
    return _BURST / (time.perf_counter() - start)


async def throughput(folder, chat):
    mixes = [("5,000 members", False, 0.25), ("all first messages", True, 0.2)]
    with remote(_MEMBERS, chat) as ask:
        async with subjects.bare_client(ask) as seen, subjects.modbot(ask, folder) as judged:
            return [await _against_bare_client(ask, seen, judged, *mix) for mix in mixes]


async def _against_bare_client(ask, seen, judged, mix, all_first, share):
    """The two take turns, so that a busy spell of the machine meets both. One turn warms up."""
    turns = [
        (await _rate(ask, seen, 0, all_first), await _rate(ask, judged, 1, all_first))
        for _ in range(6)
    ]
    bare, ours = map(statistics.median, zip(*turns[1:], strict=True))
    figure = f"{ours:,.0f} a second, {ours / bare:.0%} of a bare client's {bare:,.0f}"
    return f"Ordinary chat, {mix}", figure, f"at least {share:.0%}", ours >= bare * share


async def _delays(ask, folder, seconds):
    """Those of one turn, after a start and 5 seconds of chat."""
    async with subjects.modbot(ask, folder):
        await ask("steady", 500, 5, 0.05)
        return await ask("steady", 500, seconds, 0.05)


def _p99(delays):
    return 1000 * statistics.quantiles(delays, n=100)[98]


async def latency(folder, chat):
    with remote(_MEMBERS, chat) as ask:
        delays = await _delays(ask, folder, 40)
    figure = f"{_p99(delays):.0f} ms, and a median of {1000 * statistics.median(delays):.0f} ms"
    return [("Receipt to delete, p99", figure, "under 50 ms", _p99(delays) < 50)]


async def growth(folder, chat):
    """The two databases take turns, three of 20 seconds each."""
    delays = {100_000: [], 1_000_000: []}
    first = tempfile.mkdtemp(dir=folder)
    with remote(_MEMBERS, chat) as ask:
        async with subjects.modbot(ask, first):
            await ask("steady", 20, 1, 1)
        for stored in delays:
            subjects.grow(Path(folder, str(stored)), first, stored)
        for _ in range(3):
            for stored, its in delays.items():
                its += await _delays(ask, Path(folder, str(stored)), 20)
    some, many = map(_p99, delays.values())
    figure = f"{many:.0f} ms against {some:.0f} ms, {many / some - 1:+.0%}"
    return [("With 1,000,000 cases against 100,000", figure, "within 20%", many <= 1.2 * some)]


async def memory(folder, chat):
    sizes = []
    with remote(100_000, chat) as ask:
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


async def start(folder, _chat):
    help_, check = _seconds(folder, "--help"), _seconds(folder, "check", "see you at example.org")
    return [
        ("modbot --help", f"{help_:.2f} s", "under 0.3 s", help_ < 0.3),
        ("modbot check", f"{check:.2f} s", "under 1.5 s", check < 1.5),
    ]


async def resume(folder, _chat):
    from tools.bench.resume import measure_resume  # Late, or `memory` would count the stand-ins.

    return await measure_resume(folder)


async def kills(folder, _chat, count):
    from tools.bench.kills import measure_kills

    return await measure_kills(folder, count)


PARTS = {x.__name__: x for x in (throughput, latency, growth, memory, start, resume, kills)}


def run_part(name, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        return asyncio.run(PARTS[name](folder, *arguments))
