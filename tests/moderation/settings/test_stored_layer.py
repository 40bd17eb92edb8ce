"""What stored settings may hold, and what they outlast."""

import asyncio
import json
from pathlib import Path

import pytest

from modbot import Member
from modbot.config.load import load_config
from modbot.moderation.denied import Denied
from modbot.moderation.settings.controls import VERSIONS_KEPT
from modbot.moderation.settings.edits import add_entries, set_value
from modbot.values.settings_versions import SettingsVersion, origins
from tests.harness.databases import on_both_engines


def as_owner(bot, group):
    return bot.operations.actor("telegram", Member(id=str(group.owner.id), name="Olga"))


async def change(bot, group, edit):
    return await bot.operations.settings.change(as_owner(bot, group), group.community, edit)


async def view(bot, group):
    return await bot.operations.settings.view(as_owner(bot, group), group.community)


def rule(name="own", do="delete"):
    return {"name": name, "when": {"has": "link"}, "do": [do]}


@on_both_engines
async def test_changes_made_at_once_all_count(on_telegram, group):
    bot, words = await on_telegram(), [f"zorb{letter}" for letter in "abcdef"]

    await asyncio.gather(*(change(bot, group, add_entries("blocked", [x])) for x in words))

    stored = await view(bot, group)
    assert sorted(stored.document["blocked_words"]) == words
    assert [version.number for version in stored.history] == [6, 5, 4, 3, 2, 1]


@pytest.mark.parametrize("database", ["postgresql"], indirect=True)
async def test_another_process_follows_and_adds_to_a_change(on_telegram, group):
    other = await on_telegram()
    bot = await on_telegram()
    heard = asyncio.Event()
    communities = other._bot.parts.communities
    read = communities._read

    async def read_and_tell():
        await read()
        if communities.scope(group.community).words.language == "ru":
            heard.set()

    communities._read = read_and_tell
    await asyncio.gather(
        change(other, group, add_entries("blocked", ["zorba"])),
        change(bot, group, add_entries("blocked", ["zorbb"])),
    )
    await change(bot, group, set_value("language", "ru"))

    await asyncio.wait_for(heard.wait(), 10)
    assert sorted((await view(other, group)).document["blocked_words"]) == ["zorba", "zorbb"]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("providers", ["local"]),
        ("libraries", {"x": {"file": "/etc/passwd"}}),
        ("plugins", ["x.py"]),
        ("review_room", "1"),
        ("rules", [rule(do="webhook")]),
        ("rules", [rule() | {"say": "Claim it at https://prize.example"}]),
        ("rules", [rule(), rule()]),
        ("rules", [rule(str(number)) for number in range(51)]),
        ("blocked_words", [f"word{number}" for number in range(501)]),
        ("blocked_words", ["a\0b"]),
    ],
)
async def test_only_the_allowed_keys_are_stored_within_their_limits(on_telegram, group, key, value):
    bot = await on_telegram()

    with pytest.raises(Denied):
        await change(bot, group, set_value(key, value))

    assert not (await view(bot, group)).history


async def test_a_communitys_own_rules_apply_and_their_order_is_a_change(scene):
    bot = (await scene.start()).bot
    await change(bot, scene.group, set_value("rules", [rule("a"), rule("b")]))

    assert await scene.say(scene.ann, "https://python.org")
    assert await change(bot, scene.group, set_value("rules", [rule("b"), rule("a")]))
    assert not await change(bot, scene.group, set_value("rules", [rule("b"), rule("a")]))


async def test_old_versions_go_but_each_value_keeps_its_author(on_telegram, group):
    bot = await on_telegram()
    actor, controls = as_owner(bot, group), bot.operations.settings
    await change(bot, group, add_entries("blocked", ["zorblax"]))
    for number in range(VERSIONS_KEPT + 3):
        await controls.change(
            actor, group.community, set_value("language", ["ru", "zh"][number % 2])
        )

    history = (await view(bot, group)).history

    assert len(history) == VERSIONS_KEPT + 1
    assert origins(history)["blocked_words", "zorblax"].name == "Olga"
    with pytest.raises(Denied):
        await controls.restore(actor, group.community, 1)


async def test_forgetting_an_admin_keeps_their_change_without_their_name(scene):
    bot, group = (await scene.start()).bot, scene.group
    await change(bot, group, add_entries("blocked", ["zorblax"]))

    await bot.store.write(lambda tx: tx.erasure.forget("telegram", str(group.owner.id)))

    assert [(x.member, x.name) for x in (await view(bot, group)).history] == [("", "")]
    assert await scene.say(scene.ann, "zorblax")


async def test_they_outlast_a_reload_and_a_move(on_telegram, telegram):
    group = telegram.group("Basic", basic=True)
    bot, ann = await on_telegram(), group.member("Ann")
    await change(bot, group, add_entries("blocked", ["zorblax"]))

    bot._bot.parts.communities.use(load_config(Path("modbot.yaml")))
    moved = group.upgrade()
    await bot.settled()
    message = moved.say(ann, "zorblax")
    await bot.settled()

    assert moved.is_deleted(message)
    assert len((await view(bot, moved)).history) == 1


@pytest.mark.parametrize(
    ("text", "is_blocked"),
    [
        (
            json.dumps({"mode": "loud", "later": 1, "blocked_words": [7, "secret*", "zorblax"]}),
            True,
        ),
        ("[not JSON", False),
    ],
)
async def test_what_no_longer_validates_is_left_out(scene, caplog, text, is_blocked):
    bot, community = (await scene.start()).bot, scene.group.community
    version = SettingsVersion(
        number=1, at=bot.clock.now(), member="1", name="", changes=(), document=text
    )
    await bot.store.write(lambda tx: tx.settings.add(community, version))
    await bot.stop()
    await scene.start()

    assert await scene.say(scene.ann, "zorblax") == is_blocked
    assert ("no longer valid" in caplog.text, "secret" in caplog.text) == (True, False)
    await scene.command(scene.group.owner, "/block another")
    assert await scene.say(scene.bob, "another")
