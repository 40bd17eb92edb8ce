"""Measures the `tencent` provider's calls a second beside a bare client's, against a stand-in.

Run `python -m tools.bench.tencent [--seconds N]`. It exits with 1 if the provider misses the
target, fails a call or exceeds its limit.
"""

import argparse
import asyncio
import multiprocessing
import os
import sys
from bisect import bisect_left
from collections.abc import Awaitable, Callable, Sequence
from multiprocessing.connection import Connection
from time import monotonic, process_time

import aiohttp

from modbot.clock import Clock
from modbot.errors import ModbotError
from modbot.providers.tencent import TencentProvider
from modbot.providers.tencent.settings import TencentSettings
from modbot.values.provider_api import Request, User
from tests.standins.tencent import TencentStandIn

TARGET = 600
CALLERS = 200
DELAY = 0.05
NO_LIMIT = 1_000_000
REQUEST = Request(
    content="Is anyone up for another round tonight? 今晚还有人一起玩吗",
    data_id="telegram_-1001234567890_42",
    user=User(user_id="7", nickname="Ann", room_id="8", send_time=1_700_000_000_000, level=2),
)


def serve(pipe: Connection) -> None:
    """The second process. Each time it is asked, it reports when the valid calls arrived."""

    async def listen() -> None:
        # Unlimited, so that an excess shows in the count and not as retries.
        async with TencentStandIn(delay=DELAY, rate_limit=NO_LIMIT) as tencent:
            pipe.send(tencent.settings)
            while await asyncio.to_thread(pipe.recv):
                pipe.send([call.arrived for call in tencent.calls if not call.error])
                tencent.calls.clear()

    asyncio.run(listen())


def busiest_second(arrivals: Sequence[float]) -> int:
    return max((bisect_left(arrivals, at + 1) - i for i, at in enumerate(arrivals)), default=0)


async def measure(
    name: str,
    call: Callable[[], Awaitable[object]],
    pipe: Connection,
    seconds: float,
    limit: int = NO_LIMIT,
) -> bool:
    """Print one row, and return whether it meets the target within the limit."""
    answered = failed = 0
    started, processor = monotonic(), process_time()

    async def caller() -> None:
        nonlocal answered, failed
        while monotonic() - started < seconds:
            try:
                await call()
                answered += 1
            except (ModbotError, aiohttp.ClientError):
                failed += 1

    async with asyncio.timeout(seconds + 10):
        await asyncio.gather(*(caller() for _ in range(CALLERS)))
    rate = answered / (monotonic() - started)
    cost = (process_time() - processor) / max(answered, 1) * 1e6
    pipe.send(True)
    arrivals = pipe.recv()
    busiest = busiest_second(arrivals)
    shown = "none" if limit == NO_LIMIT else limit
    print(f"{name:<12}{shown:>6}{rate:>9.0f}{busiest:>16}{failed:>8}{cost:>14.0f}")
    return rate >= TARGET and busiest <= limit and not failed and len(arrivals) >= answered


async def compare(pipe: Connection, seconds: float) -> bool:
    settings = TencentSettings(**pipe.recv())
    limited = TencentProvider(settings, Clock())
    unlimited = TencentProvider(settings.model_copy(update={"rate_limit": NO_LIMIT}), Clock())
    signed = limited.write(REQUEST)
    print("client       limit  calls/s  busiest second  failed   CPU µs/call")
    async with aiohttp.ClientSession(connector=aiohttp.TCPConnector(limit=0)) as session:

        async def bare() -> bytes:
            """Sends one request signed beforehand, and does not parse the reply."""
            async with session.post(
                settings.endpoint, data=signed.body, headers=signed.headers
            ) as r:
                return await r.read()

        await measure("bare aiohttp", bare, pipe, seconds)
    try:
        await measure("tencent", lambda: unlimited.moderate(REQUEST), pipe, seconds)
        return await measure(
            "tencent", lambda: limited.moderate(REQUEST), pipe, seconds, settings.rate_limit
        )
    finally:
        await unlimited.close()
        await limited.close()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="how long each row runs")
    seconds = parser.parse_args().seconds
    os.environ["no_proxy"] = "127.0.0.1"
    print(
        f"{CALLERS} callers, {seconds:g} s a row; the stand-in takes {DELAY * 1000:.0f} ms a call"
    )
    print(f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f} at the start")
    ours, theirs = multiprocessing.Pipe()
    server = multiprocessing.get_context("spawn").Process(target=serve, args=(theirs,), daemon=True)
    server.start()
    theirs.close()  # So that a stand-in that dies ends our wait.
    try:
        met = asyncio.run(compare(ours, seconds))
    finally:
        server.kill()
        server.join()
    print(f"{TARGET} calls a second within the limit: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
