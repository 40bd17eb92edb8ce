"""The stand-ins, full of chat, in a process of their own."""

import asyncio
import gc
import itertools
import json
import random
import time
from pathlib import Path

from modbot.testing import SkippingClock
from tests.standins import specs
from tests.standins.discord.standin import Discord
from tests.standins.telegram.server import TelegramStandin
from tools.bench.chat import endless_chat, made_up_word

BAD = "you are a fucking idiot"
_ROOMS = 10
_AGE = 400  # Days, of the accounts and their memberships.
_APART = 20  # Milliseconds between the messages of a burst, by their own times.


class World:
    """Its public methods are called through `remote`."""

    def __init__(self, discord, telegram, members, chat):
        self.discord, self.telegram = discord, telegram
        self.draw = random.Random(1)
        self.lines = endless_chat(chat)
        self.server = discord.server()
        self.rooms = [self.server.channel(f"room-{number}") for number in range(_ROOMS)]
        self.members = [self.server.member(f"member{number}") for number in range(members)]
        self.group = telegram.group()
        self.users = [self.group.member(f"User{number}") for number in range(members // 20)]
        discord.clock.skip(days=_AGE)
        self.template = self.members[0].say("hello").json() | {"guild_id": self.server.id}
        self.ids = itertools.count(int(self.template["id"]) - (86_400_000 << 22), _APART << 22)
        self.unseen_ids = itertools.count(int(self.members[-1].id) + (1 << 22), 1 << 22)
        self.frames = []

    async def config(self):
        """Nothing is caught up, since the history is another database's turn."""
        discord = self.discord.config.replace("{", "{catch_up: 1s, ")
        return f"platforms:\n  {discord}\n  {self.telegram.config}\n"

    async def address(self):
        return self.discord.api_url, self.discord.gateway_url, self.discord.token

    async def prepare(self, count, client=0, all_first=False):
        """Serialise a burst beforehand, so that sending it is not what is measured."""
        session = self.discord.gateway.live[client]
        for _ in range(count):
            member = self.draw.choice(self.members)
            session.sequence += 1
            message = self.template | {
                "id": str(next(self.ids)),
                "channel_id": self.draw.choice(self.rooms).id,
                "content": next(self.lines),
                "author": member.user.json() | (self._unseen_user() if all_first else {}),
                "member": member.json(user=False),
            }
            frame = {"op": 0, "t": "MESSAGE_CREATE", "s": session.sequence, "d": message}
            self.frames.append(json.dumps(frame))

    async def burst(self, client=0):
        for frame in self.frames:
            self.discord.gateway.live[client].outbox.put_nowait(frame)
        self.frames = []

    async def telegram_burst(self, count):
        for _ in range(count):
            self.group.say(self.draw.choice(self.users), next(self.lines))
        self.group.messages.clear()
        self.telegram.calls.clear()

    async def steady(self, rate, seconds, bad_share):
        """Chat at a steady rate. Returns the seconds that each bad message stood."""
        waiting, delays = {}, []

        def note_deletions():
            for message in [message for message in waiting if message.deleted]:
                delays.append(time.monotonic() - waiting.pop(message))
            return not waiting and sent == rate * seconds

        gc.disable()  # Its pauses in this process would count against the bot.
        start, sent = time.monotonic(), 0
        watching = asyncio.create_task(self.discord.until(note_deletions, seconds + 60))
        while sent < rate * seconds:
            await asyncio.sleep(max(0, start + sent / rate - time.monotonic()))
            is_bad = self.draw.random() < bad_share
            member, room = self.draw.choice(self.members), self.draw.choice(self.rooms)
            message = member.say(BAD if is_bad else next(self.lines), room)
            sent += 1
            if is_bad:
                waiting[message] = time.monotonic()
        await watching
        gc.enable()
        return delays

    def _unseen_user(self):
        name = made_up_word(self.draw)
        return {"id": str(next(self.unseen_ids)), "username": name, "global_name": name.title()}


def serve(pipe, members, chat):
    specs.FOLDER = Path("/nonexistent")  # Checking each frame against the specs is far too slow.

    async def obey():
        clock = SkippingClock()
        clock.skip(days=-_AGE)
        async with Discord(clock) as discord, TelegramStandin(clock) as telegram:
            world = World(discord, telegram, members, chat)
            while order := await asyncio.to_thread(pipe.recv):
                pipe.send(await getattr(world, order[0])(*order[1:]))

    asyncio.run(obey())
