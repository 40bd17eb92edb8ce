"""A platform in memory that restrains and refuses as Discord or as Telegram does, and can fail."""

import asyncio
import re
from dataclasses import dataclass, field
from datetime import timedelta

from modbot import FOREVER, Powers, Refused, Restraints, Unavailable
from modbot.testing.adapter import MemoryAdapter

CALLS = ("restraints", "mute", "unmute", "ban", "unban", "kick", "tell", "post")
FAULTS = ("error", "answer lost", "rate limit")


@dataclass
class Person:
    """One account, as the platform knows it."""

    present: bool = True
    ends: dict = field(default_factory=dict)
    """When their `mute` and their `ban` end."""
    suffered: set = field(default_factory=set)
    """Each sanction that took effect, with the case that the audit log names."""
    inbox: list = field(default_factory=list)
    """Each private card, with what was in force when it came."""


class ModelPlatform:
    """The platform's state, which outlives a restart of the bot."""

    def __init__(self, style, clock, people):
        self.is_discord, self.clock = style == "discord", clock
        self.people = {name: Person() for name in people}
        self.faults = {}
        """For a call, how its next tries fail."""

    def in_force(self, member):
        now = self.clock.now()
        return {kind: end for kind, end in self.people[member].ends.items() if end > now}

    async def call(self, name, act):
        await asyncio.sleep(0)
        fault = self.faults[name].pop() if self.faults.get(name) else None
        result = act() if fault in (None, "answer lost") else None
        if fault:
            # A limit on messages pauses their lane, and the bot is not idle until it has passed.
            seconds = 0.01 if name in ("tell", "post") else 150
            raise Unavailable(fault, retry_after=seconds if fault == "rate limit" else None)
        return result

    def hides_mute(self, member):
        return self.is_discord and not self.people[member].present

    def restraints(self, member):
        ends, present = self.in_force(member), self.people[member].present
        return Restraints(
            muted_until=None if self.hides_mute(member) else ends.get("mute"),
            banned_until=ends.get("ban"),
            present=present,
        )

    def require(self, sanction, member):
        if sanction == "mute" and self.hides_mute(member):
            raise Refused("They are not in the server.")

    def impose(self, sanction, member, until, reason):
        self.require(sanction, member)
        person = self.people[member]
        if self.is_discord:
            limit = self.clock.now() + timedelta(days=28)
            until = min(until, limit) if sanction == "mute" else FOREVER
        elif person.present or sanction != "kick":
            person.ends.clear()  # A member has one status, so each of these replaces the others.
        if sanction != "kick":
            person.ends[sanction] = until
        person.present &= sanction == "mute"
        person.suffered.add((sanction, int(re.search(r"case (\d+)", reason)[1])))
        return until

    def lift(self, sanction, member):
        if sanction == "ban" or not self.hides_mute(member):
            self.people[member].ends.pop(sanction, None)

    def tell(self, member, card):
        self.people[member].inbox.append((card, self.in_force(member)))

    def adapter(self):
        """The class of the plugin `model`."""
        platform, call = self, self.call

        class ModelAdapter(MemoryAdapter):
            muted_can_answer = mutes_absent_members = not platform.is_discord

            async def powers(self, community, member):
                rights = frozenset({"moderate", "mute", "kick", "ban"})
                return Powers(rights=rights, rank=1) if member == "mod" else Powers()

            async def post(self, room, card):
                await call("post", lambda: None)
                return "1"

            async def edit(self, room, message, card):
                pass

            async def tell(self, member, card):
                await call("tell", lambda: platform.tell(member, card))

            async def restraints(self, community, member):
                return await call("restraints", lambda: platform.restraints(member))

            async def require(self, sanction, community, member):
                platform.require(sanction, member)

            async def mute(self, community, member, until, reason):
                return await call("mute", lambda: platform.impose("mute", member, until, reason))

            async def ban(self, community, member, until, reason):
                return await call("ban", lambda: platform.impose("ban", member, until, reason))

            async def kick(self, community, member, reason):
                await call("kick", lambda: platform.impose("kick", member, None, reason))

            async def unmute(self, community, member, memo, reason):
                await call("unmute", lambda: platform.lift("mute", member))

            async def unban(self, community, member, reason):
                await call("unban", lambda: platform.lift("ban", member))

        return ModelAdapter
