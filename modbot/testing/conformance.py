"""The conformance suite: the contract in `Adapter`'s docstrings, as tests."""

import contextlib
from collections.abc import AsyncIterator, Awaitable, Sequence
from datetime import datetime, timedelta
from typing import Any
from unittest import SkipTest

from modbot.errors import Refused, Unavailable
from modbot.plugins.optional_methods import implements
from modbot.testing.driver import AdapterDriver
from modbot.testing.recording_host import COMMAND, RecordingHost
from modbot.values.cards import Button, Card, Verbatim
from modbot.values.chat import Message, platform_of
from modbot.values.commands import Invocation
from modbot.values.sanctions import SANCTIONS

_REASON = "modbot conformance"
_HOUR = timedelta(hours=1)
_ROUNDING = timedelta(seconds=2)
_MOST_DELETED = 100


class AdapterConformance:
    """The base of a pytest class that checks one adapter.

    Give the subclass a fixture `driver`, which is an `AdapterDriver`. A check of a method that the
    adapter leaves out is skipped.
    """

    async def test_messages_are_reported_whole_and_in_order(self, driver: AdapterDriver) -> None:
        texts = ["one <b>&amp;", "два 三 😀", "one <b>&amp;"]
        async with _running(driver) as host:
            messages = await _say(driver, host, texts)
        _same([each.text for each in messages], texts, "the texts")
        _same(len({each.id for each in messages}), len(texts), "the number of different ids")
        for each in messages:
            place = each.community.id, each.room.id, each.author.id
            _same(place, (driver.community, driver.room, driver.member), "community, room, author")
            _expect(each.sent_at.tzinfo, "`sent_at` has no time zone")
            _expect(not each.author.is_moderator, "a member is reported as a moderator")

    async def test_delete_removes_only_its_message_and_can_be_repeated(
        self, driver: AdapterDriver
    ) -> None:
        async with _running(driver) as host:
            _, unwanted = await _say(driver, host, ["wanted-text", "spam-text"])
            for _try in range(2):
                await _delete(driver, [unwanted.id])
                _same(await _count(driver, "spam-text"), 0, "copies of a deleted message")
                _same(await _count(driver, "wanted-text"), 1, "copies of another message")

    async def test_delete_takes_a_hundred_messages(self, driver: AdapterDriver) -> None:
        async with _running(driver) as host:
            messages = await _say(driver, host, [f"spam-text {n}" for n in range(_MOST_DELETED)])
            await _delete(driver, [each.id for each in messages])
            _same(await _count(driver, "spam-text"), 0, "messages left")

    async def test_post_shows_a_card_and_returns_its_id(self, driver: AdapterDriver) -> None:
        buttons = tuple(Button(label=f"B{n}", command=f"ping {n}") for n in range(10))
        lines = (("own-text ", Verbatim("quoted-text")), (Verbatim("block-text", block=True),))
        async with _running(driver):
            card = Card(title="title-text", lines=lines, buttons=buttons)
            first = await driver.adapter.post(driver.room, card)
            second = await driver.adapter.post(driver.room, _card("second-text"))
            _expect(isinstance(first, str) and first != second, "`post` returned no id of its own")
            await _delete(driver, [second])
            _same(await _count(driver, "second-text"), 0, "copies of a card deleted by its id")
            for part in ("title-text", "own-text", "quoted-text", "block-text"):
                _same(await _count(driver, part), 1, f"messages with the card's {part}")

    async def test_edit_replaces_a_card_or_says_it_is_gone(self, driver: AdapterDriver) -> None:
        adapter, room = driver.adapter, driver.room
        async with _running(driver, "edit"):
            posted = await adapter.post(room, _card("old-text"))
            for _try in range(2):
                edited = await adapter.edit(room, posted, _card("new-text"))
                _expect(edited is not False, "`edit` took a card that is there for gone")
            _same(await _count(driver, "old-text"), 0, "copies of the old card")
            _same(await _count(driver, "new-text"), 1, "copies of the new card")
            await _delete(driver, [posted])
            _same(
                await adapter.edit(room, posted, _card("late")), False, "`edit` of a deleted card"
            )

    async def test_tell_reaches_only_the_member(self, driver: AdapterDriver) -> None:
        async with _running(driver, "tell"):
            await driver.adapter.tell(driver.member, _card("private-text"))
            _same(await _count(driver, "private-text"), 0, "private cards in the room")
            _expect(any("private-text" in x for x in await driver.told()), "nothing was told")

    async def test_powers_tell_a_moderator_from_a_member(self, driver: AdapterDriver) -> None:
        async with _running(driver, "powers"):
            member = await driver.adapter.powers(driver.community, driver.member)
            moderator = await driver.adapter.powers(driver.community, driver.moderator)
        _same(member.rights, frozenset(), "a member's rights")
        _expect("moderate" in moderator.rights, "a moderator lacks the right `moderate`")
        _expect(moderator.rank > member.rank, "a moderator does not outrank a member")

    async def test_a_command_is_reported_with_its_caller(self, driver: AdapterDriver) -> None:
        async with _running(driver, "powers") as host:
            for _use in range(2):
                await driver.command(COMMAND.name)
            first, second, *_ = await host.reported(Invocation, 2)
        _check_invocation(driver, first, text="")
        _expect(first.id != second.id, "two uses of a command have the same id")

    async def test_a_press_is_reported_as_its_command(self, driver: AdapterDriver) -> None:
        card = Card(title="Press", buttons=(Button(label="Go", command=f"{COMMAND.name} 12"),))
        async with _running(driver, "powers") as host:
            await driver.adapter.post(driver.room, card)
            await driver.press("Go")
            [pressed] = await host.reported(Invocation)
        _check_invocation(driver, pressed, text="12")

    async def test_audit_finds_that_members_read_their_room(self, driver: AdapterDriver) -> None:
        async with _running(driver, "audit"):
            audit = await driver.adapter.audit(driver.community, driver.room)
        _expect(audit.exposed, "the members' own room passes as a review room")

    async def test_require_allows_what_is_possible_and_changes_nothing(
        self, driver: AdapterDriver
    ) -> None:
        async with _running(driver, "require"):
            for sanction in (each for each in SANCTIONS if implements(driver.adapter, each)):
                await driver.adapter.require(sanction, driver.community, driver.member)
                await _check_member(driver, "after `require`")

    async def test_a_mute_lasts_as_returned_until_lifted(self, driver: AdapterDriver) -> None:
        adapter, who = driver.adapter, (driver.community, driver.member)
        async with _running(driver, "mute", "unmute"):
            for _try in range(2):
                end = await adapter.mute(*who, adapter.clock.now() + _HOUR, _REASON)
                await _check_member(driver, "after `mute`", muted=end)
            for _try in range(2):
                await adapter.unmute(*who, "", _REASON)
                await _check_member(driver, "after `unmute`")

    async def test_a_ban_lasts_as_returned_until_lifted(self, driver: AdapterDriver) -> None:
        adapter, who = driver.adapter, (driver.community, driver.member)
        async with _running(driver, "ban", "unban"):
            for _try in range(2):
                end = await adapter.ban(*who, adapter.clock.now() + _HOUR, _REASON)
                await _check_member(driver, "after `ban`", banned=end, present=None)
            for _try in range(2):
                await adapter.unban(*who, _REASON)
                await _check_member(driver, "after `unban`", present=None)

    async def test_unmute_ends_no_ban(self, driver: AdapterDriver) -> None:
        adapter, who = driver.adapter, (driver.community, driver.member)
        async with _running(driver, "unmute", "ban"):
            end = await adapter.ban(*who, adapter.clock.now() + _HOUR, _REASON)
            with contextlib.suppress(Refused):
                await adapter.unmute(*who, "", _REASON)
            await _check_member(driver, "after `ban` and `unmute`", banned=end, present=None)

    async def test_unban_leaves_others_alone(self, driver: AdapterDriver) -> None:
        async with _running(driver, "unban"):
            await driver.adapter.unban(driver.community, driver.member, _REASON)
            await _check_member(driver, "after `unban` without a ban")

    async def test_a_kick_removes_without_banning(self, driver: AdapterDriver) -> None:
        async with _running(driver, "kick"):
            for _try in range(2):
                await driver.adapter.kick(driver.community, driver.member, _REASON)
                await _check_member(driver, "after `kick`", present=False)

    async def test_fetch_keeps_to_its_limit(self, driver: AdapterDriver) -> None:
        data = bytes(range(256)) * 4
        async with _running(driver, "fetch") as host:
            await driver.send_image(data)
            [sent] = await host.reported(Message)
            _same(len(sent.attachments), 1, "the number of attachments")
            image = sent.attachments[0]
            _expect(await driver.adapter.fetch(image, len(data)) == data, "other bytes came")
            await _raises(
                Refused, driver.adapter.fetch(image, len(data) - 1), "`fetch` of too much"
            )

    async def test_an_outage_is_raised_as_unavailable(self, driver: AdapterDriver) -> None:
        adapter, community = driver.adapter, driver.community
        async with _running(driver) as host:
            [sent] = await _say(driver, host, ["spam-text"])
            await driver.break_down()
            await _raises(Unavailable, adapter.post(driver.room, _card("lost")), "`post`")
            deleting = adapter.delete(community, driver.room, [sent.id], _REASON)
            await _raises(Unavailable, deleting, "`delete`")
            if implements(adapter, "powers"):
                await _raises(Unavailable, adapter.powers(community, driver.moderator), "`powers`")


@contextlib.asynccontextmanager
async def _running(driver: AdapterDriver, *methods: str) -> AsyncIterator[RecordingHost]:
    if missing := [name for name in methods if not implements(driver.adapter, name)]:
        raise SkipTest(f"the adapter leaves out {' and '.join(missing)}")
    async with RecordingHost.running(driver) as host:
        yield host


async def _say(driver: AdapterDriver, host: RecordingHost, texts: Sequence[str]) -> list[Message]:
    for text in texts:
        await driver.say(text)
    return await host.reported(Message, len(texts))


async def _delete(driver: AdapterDriver, messages: Sequence[str]) -> None:
    left = await driver.adapter.delete(driver.community, driver.room, messages, _REASON)
    _expect(not left, f"`delete` says that it could not delete {left}")


async def _count(driver: AdapterDriver, text: str) -> int:
    return sum(text in each for each in await driver.shown())


async def _check_member(
    driver: AdapterDriver,
    when: str,
    *,
    muted: datetime | None = None,
    banned: datetime | None = None,
    present: bool | None = True,
) -> None:
    """Compare both the platform and the adapter's `restraints` with what should hold."""
    views = {"the platform": await driver.restraints()}
    if implements(driver.adapter, "restraints"):
        views["`restraints`"] = await driver.adapter.restraints(driver.community, driver.member)
    for source, seen in views.items():
        for name, end, due in ("mute", seen.muted_until, muted), ("ban", seen.banned_until, banned):
            agrees = abs(end - due) <= _ROUNDING if end and due else end == due
            _expect(agrees, f"{when}, {source} has a {name} until {end}; expected {due}")
        if present is not None:
            _same(seen.present, present, f"{when}, presence according to {source}")


def _check_invocation(driver: AdapterDriver, use: Invocation, *, text: str) -> None:
    _same((use.command, use.text), (COMMAND.name, text), "the command and its text")
    _same(use.platform, platform_of(driver.community), "the platform")
    place = use.community and use.community.id, use.room and use.room.id, use.caller.id
    _same(place, (driver.community, driver.room, driver.member), "community, room, caller")


def _card(title: str) -> Card:
    return Card(title=title, lines=(("A card.",),))


async def _raises(kind: type[Exception], call: Awaitable[object], what: str) -> None:
    try:
        await call
    except kind:
        return
    except Exception as error:
        raise AssertionError(f"{what} raised {error!r}; expected {kind.__name__}") from error
    raise AssertionError(f"{what} did not raise {kind.__name__}")


def _same(actual: Any, expected: Any, what: str) -> None:
    _expect(actual == expected, f"{what}: got {actual!r}; expected {expected!r}")


def _expect(holds: object, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)
