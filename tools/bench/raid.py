"""Replays a raid against both stand-ins, in real time: `python -m tools.bench.raid`.

500 accounts join within a minute, and each posts nearly the same text once. Forty regulars chat on.
It exits with 1 if an ordinary message is touched or a raider's is left.
"""

import argparse
import asyncio
import random
import string
import sys
import tempfile
import time
from collections import deque
from functools import partial
from pathlib import Path

from modbot.config.load import load_config
from modbot.runtime.bot import Bot
from modbot.testing import SkippingClock
from tests.standins import specs
from tests.standins.discord.limits import RateLimits
from tests.standins.discord.standin import Discord
from tests.standins.telegram.methods import too_many_requests
from tests.standins.telegram.server import TelegramStandin
from tools.bench.chat import written_lines

ACCOUNTS, SECONDS = 500, 60
CALL = "this place is finished, everybody come over to our side"  # No provider objects to it.


class OnDiscord:
    name = "Discord"

    def __init__(self, standin):
        self.standin, self._server = standin, standin.server()
        self._rooms = [self._server.channel(f"room-{number}") for number in range(3)]
        self.review = self._server.staff_room()
        self.community, self.regular = self._server.community, self._server.member
        standin.rate_limits = RateLimits()

    def join(self, name):
        return self._server.join(name)

    def say(self, member, text):
        sent = member.say(text, self._rooms[int(member.id) // 2**22 % 3])
        return lambda: sent.deleted

    def is_muted(self, member):
        return bool(member.muted_until)


class OnTelegram:
    name = "Telegram"

    def __init__(self, standin):
        self.standin, self._group, self.review = standin, standin.group(), standin.group("Review")
        self.community, self.regular = self._group.community, self._group.member
        standin.rate_limits = True

    def join(self, name):
        self._group.join(user := self.standin.user(name))
        return user

    def say(self, member, text):
        sent = self._group.say(member, text)
        return lambda: self._group.is_deleted(sent)

    def is_muted(self, member):
        return bool(self._group.muted_until(member))


class ThirtyASecond(TelegramStandin):
    """Telegram states its limit for messages only. Here it holds for every call."""

    _recent = deque([0.0] * 30, maxlen=30)  # noqa: RUF012

    async def _answer(self, method, parameters):
        if method != "getUpdates":
            if time.monotonic() - self._recent[0] < 1:
                raise too_many_requests(1)
            self._recent.append(time.monotonic())
        return await super()._answer(method, parameters)


async def replay(place, regulars, patience):
    draw, lines = random.Random(1), written_lines()
    raiders, chat, standing, stood = [], [], {}, []
    start, deleted_at = time.monotonic(), None
    while (now := time.monotonic() - start) < patience:
        while len(raiders) < min(ACCOUNTS, now * ACCOUNTS / SECONDS):
            raiders.append(place.join(f"guest{len(raiders)}"))
            tail = "".join(draw.choices(string.ascii_lowercase, k=5))
            standing[place.say(raiders[-1], f"{CALL} {tail}")] = now
        while len(chat) < 2 * now:
            chat.append(place.say(draw.choice(regulars), draw.choice(lines)))
        stood += [now - standing.pop(is_gone) for is_gone in list(standing) if is_gone()]
        if len(stood) == ACCOUNTS:
            deleted_at = deleted_at or now
            if all(map(place.is_muted, raiders)):
                break
        await asyncio.sleep(0.05)
    touched = sum(is_gone() for is_gone in chat) + sum(map(place.is_muted, regulars))
    stood.sort()
    print(
        f"{place.name}: {len(stood)} of {ACCOUNTS} messages deleted by {deleted_at or now:.1f} s; "
        f"the median stood {stood[len(stood) // 2]:.1f} s and the longest {stood[-1]:.1f} s; "
        f"{sum(map(place.is_muted, raiders))} accounts muted by {now:.0f} s; "
        f"{len(place.review.posts)} cards; {touched} of {len(chat)} ordinary messages touched",
        flush=True,
    )
    return not (touched or standing)


async def main(folder, patience):
    specs.FOLDER = Path("/nonexistent")  # Checking each frame against the specs is far too slow.
    clock = SkippingClock()
    async with Discord(clock) as discord, ThirtyASecond(clock) as telegram:
        places = [OnDiscord(discord), OnTelegram(telegram)]
        regulars = [[place.regular(f"regular{n}") for n in range(40)] for place in places]
        clock.skip(days=400)
        rooms = {place.community: {"review_room": str(place.review.id)} for place in places}
        text = f"platforms:\n  {discord.config}\n  {telegram.config}\ncommunities: {rooms}"
        async with Bot.open(load_config(Path(folder, "modbot.yaml"), text=text), clock) as bot:
            running = asyncio.create_task(bot.run())
            await bot.started()
            await telegram.drained()
            passed = await asyncio.gather(
                *map(partial(replay, patience=patience), places, regulars)
            )
            bot.stop()
            await running
    return all(passed)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=1200, help="stop then, even if mutes remain")
    seconds = parser.parse_args().seconds
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not asyncio.run(main(scratch, seconds)))
