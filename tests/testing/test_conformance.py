"""The conformance suite passes the memory adapter, and fails adapters that break the contract."""

import asyncio
import subprocess
import sys
from dataclasses import replace
from datetime import timedelta
from unittest import SkipTest

import pytest

from modbot import Adapter, Audit, Invocation, Powers, Refused, Restraints, Settings, Unavailable
from modbot.testing import AdapterConformance, AdapterDriver, member, message, text_of
from modbot.testing.adapter import MemoryAdapter as Memory
from modbot.testing.builders import COMMUNITY, room_named

CHECKS = [name for name in vars(AdapterConformance) if name.startswith("test_")]


class MemoryDriver(AdapterDriver):
    community, room, member, moderator = COMMUNITY.id, "general", "ann", "mod"
    timeout = 0.5

    def __init__(self, adapter):
        self.adapter, self._chat, self._said = adapter, adapter.chat, []
        self._chat.powers["mod"] = Powers(rights=frozenset({"moderate"}), rank=1)

    async def say(self, text):
        self._said.append(message(text))
        await self.adapter.host.handle(self._said[-1])

    async def shown(self):
        texts = {each.id: each.text for each in self._said} | self._cards(self.room)
        return [text for id, text in texts.items() if id not in self._chat.deleted]

    async def told(self):
        return list(self._cards(self.member).values())

    async def restraints(self):
        ends = [self._chat.ends.get((sanction, "ann")) for sanction in ("mute", "ban")]
        present = "ann" not in self._chat.absent
        return Restraints(muted_until=ends[0], banned_until=ends[1], present=present)

    async def command(self, name):
        async def respond(card):
            await self.adapter.tell(self.member, card)

        where = {"platform": "memory", "community": COMMUNITY, "room": room_named(self.room)}
        use = {"id": message().id, "command": name, "caller": member(), "discreet": True}
        await self.adapter.host.handle(Invocation(**where, **use, respond=respond))

    def _cards(self, to):
        return {id: text_of(card) for id, (place, card) in self._chat.cards.items() if place == to}


class TestMemory(AdapterConformance):
    @pytest.fixture
    def driver(self, clock):
        return MemoryDriver(Memory(Settings(), clock))


async def outcomes(clock, methods, checks=CHECKS, driver=MemoryDriver):
    """Each check's outcome for the memory adapter with some methods replaced."""
    changed, found = type("Changed", (Memory,), methods), {}
    for name in checks:
        try:
            await getattr(AdapterConformance(), name)(driver(changed(Settings(), clock)))
            found[name] = "passed"
        except SkipTest:
            found[name] = "skipped"
        except (AssertionError, Refused, NotImplementedError):
            found[name] = "failed"
    return found


def returns(value):
    async def method(self, *arguments):
        return value

    return method


def reports(change):
    async def run(self, host):
        class Changing:
            async def handle(self, event):
                await host.handle(*filter(None, [change(event)]))

        self.host = Changing()
        host.connected()
        await asyncio.Event().wait()

    return run


async def never_connects(self, host):
    await asyncio.Event().wait()


async def deletes_ten(self, community, room, messages, reason):
    await Memory.delete(self, community, room, messages[:10], reason)


async def refuses_repeats(self, community, room, messages, reason):
    if set(messages) & set(self.chat.deleted):
        raise Refused("It is gone.")
    await Memory.delete(self, community, room, messages, reason)


async def drops_lines(self, room, card):
    return await Memory.post(self, room, replace(card, lines=card.lines[:1]))


async def edits_blindly(self, room, message, card):
    self.chat.cards[message] = room, card


async def tells_aloud(self, member, card):
    await self.post("general", card)


async def misreports_the_end(self, community, member, until, reason):
    return await Memory.mute(self, community, member, until, reason) + timedelta(days=1)


async def lifts_everything(self, *arguments):
    self.chat.ends.clear()


async def kicks_by_banning(self, community, member, reason):
    await self.ban(community, member, self.clock.now() + timedelta(days=1), reason)


async def unbans_by_removing(self, community, member, reason):
    await self.kick(community, member, reason)


@pytest.mark.parametrize(
    ("method", "broken", "check"),
    [
        ("run", never_connects, "messages_are"),
        ("run", reports(lambda event: None), "messages_are"),
        ("run", reports(lambda event: replace(event, id="1")), "messages_are"),
        ("run", reports(lambda event: replace(event, text=event.text[:5])), "messages_are"),
        ("run", reports(lambda event: replace(event, caller=member("mod"))), "a_command"),
        ("delete", returns(None), "delete_removes"),
        ("delete", refuses_repeats, "delete_removes"),
        ("delete", deletes_ten, "delete_takes"),
        ("post", returns("1"), "post_shows"),
        ("post", drops_lines, "post_shows"),
        ("edit", returns(True), "edit_replaces"),
        ("edit", edits_blindly, "edit_replaces"),
        ("tell", tells_aloud, "tell_reaches"),
        ("tell", returns(None), "tell_reaches"),
        ("powers", returns(Powers(rights=frozenset({"moderate"}))), "powers_tell"),
        ("powers", returns(Powers()), "powers_tell"),
        ("audit", returns(Audit(exposed=False)), "audit_finds"),
        ("restraints", returns(Restraints()), "a_mute"),
        ("mute", misreports_the_end, "a_mute"),
        ("unmute", returns(None), "a_mute"),
        ("unmute", lifts_everything, "unmute_ends"),
        ("unban", returns(None), "a_ban"),
        ("unban", unbans_by_removing, "unban_leaves"),
        ("kick", returns(None), "a_kick"),
        ("kick", kicks_by_banning, "a_kick"),
    ],
)
async def test_a_broken_adapter_fails(clock, method, broken, check):
    [name] = [name for name in CHECKS if name.startswith(f"test_{check}")]
    assert await outcomes(clock, {method: broken}, [name]) == {name: "failed"}


@pytest.mark.parametrize(("error", "outcome"), [(Unavailable, "passed"), (OSError, "failed")])
async def test_an_outage_must_be_raised_as_unavailable(clock, error, outcome):
    async def fail(self, *arguments):
        raise error("down")

    class Breaking(MemoryDriver):
        async def break_down(self):
            """The adapter's calls always fail."""

    check = "test_an_outage_is_raised_as_unavailable"
    methods = dict.fromkeys(["post", "delete", "powers"], fail)
    assert await outcomes(clock, methods, [check], Breaking) == {check: outcome}


async def test_what_an_adapter_leaves_out_is_skipped(clock):
    optional = vars(Memory).keys() & vars(Adapter).keys() - Adapter.__abstractmethods__
    left_out = {name: getattr(Adapter, name) for name in optional if not name.startswith("_")}

    found = await outcomes(clock, left_out)

    assert [found.pop(name) for name in CHECKS[:4]] == ["passed"] * 4
    assert set(found.values()) == {"skipped"}


async def test_a_driver_cannot_skip_a_method_that_its_adapter_has(clock):
    blind = type("Blind", (MemoryDriver,), {"told": AdapterDriver.told})
    check = "test_tell_reaches_only_the_member"
    assert await outcomes(clock, {}, [check], blind) == {check: "failed"}


def test_the_kit_does_not_import_pytest():
    code = "import sys, modbot.testing; sys.exit('pytest' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
