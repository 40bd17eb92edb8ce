"""Retention, forgetting, and the communities that the bot may work in."""

import asyncio
import contextlib
import sqlite3
from pathlib import Path

from modbot.config.load import load_config
from tests.harness.platforms import BAD, always


async def test_evidence_is_erased_in_time_unless_a_review_or_appeal_is_open(scene, clock):
    await scene.start("retention: 3d")
    for _ in range(2):
        await scene.say(scene.ann, BAD)
    await scene.privately(scene.ann, "/appeal 2 my reason")
    await scene.say(scene.bob, "hello")
    await scene.command(scene.ann, "/report", reply_to=scene.last)

    async def kept_after(**length):
        await scene.bot.stop()
        clock.skip(**length)
        await scene.start("retention: 3d")
        return [case.evidence is not None for case in await scene.bot.cases()]

    assert await kept_after(days=2) == [True, True, True]
    assert await kept_after(days=2) == [False, True, True]
    await scene.decide("/appeals reject 2")
    assert await kept_after(days=1) == [False, False, True]
    assert ((await scene.case(2)).appeal.reason, (await scene.case(2)).strikes) == ("", 1)


async def test_forget_leaves_no_row_about_the_member(scene, modbot, telegram):
    await scene.start()
    ann = telegram.user("Newcomer")
    scene.group.join(ann)
    await scene.say(scene.bob, BAD)
    await scene.say(scene.bob, "hello")
    await scene.command(ann, "/report", reply_to=scene.last)
    await scene.say(ann, f"{BAD} twice")
    await scene.overturn(ann, 3)

    result = await asyncio.to_thread(modbot, "forget", f"telegram:{ann.id}")

    assert result.out == f"Erased telegram:{ann.id}. Cases: 1.\n"
    with contextlib.closing(sqlite3.connect("modbot.db")) as database:
        dump = "\n".join(database.iterdump())
    assert f"'{scene.bob.id}'" in dump
    assert f"'{ann.id}'" not in dump
    assert f":{ann.id}'" not in dump
    await scene.bot.upkeep.tidy()
    assert await scene.say(scene.bob, f"{BAD} twice"), "their feedback went too"


async def test_a_forgotten_members_timed_ban_still_ends(discord, server, on_discord, modbot, clock):
    bot = await on_discord(always("ban 1d"))
    ann = server.member()
    ann.say(BAD)
    await bot.settled()

    assert "until their sanction ends: 1" in (await asyncio.to_thread(modbot, "forget", ann.id)).out
    assert [case.evidence for case in await bot.cases()] == [None]
    clock.skip(days=2)
    await bot.settled()
    await bot.upkeep.tidy()
    assert (ann.banned, await bot.cases()) == (False, [])


async def test_an_unlisted_community_is_announced_once_and_left_alone(scene, telegram):
    operators, stranger = telegram.group("Operators"), telegram.group("@everyone_*")
    policy = f"only_communities: [{scene.group.community}]\noperator_room: {operators.community}"
    for _ in range(2):
        await scene.start(policy)
        stranger.say(stranger.member(), BAD)
        assert "not allowed me" in await scene.command(stranger.owner, "/queue", room=stranger)
        assert await scene.say(scene.ann, BAD)
        await telegram.until(lambda: any("do nothing" in post["text"] for post in operators.posts))
        await scene.bot.stop()
    assert not stranger.deleted
    assert "".join(post["text"] for post in operators.posts).count(stranger.community) == 1


def test_init_takes_the_list(modbot):
    modbot("init", "--community", "discord:123", "--community", "telegram:-100123")
    assert load_config(None).file.only_communities == ("discord:123", "telegram:-100123")
    assert modbot("init", "--config", "b.yaml", "--community", "123").code == 2
    assert not Path("b.yaml").exists()


async def test_privacy_names_the_retention_and_outside_providers(scene):
    await scene.start()
    assert "No outside provider" in await scene.privately(scene.ann, "/privacy")
    await scene.bot.stop()
    await scene.start(
        "retention: 2d\nproviders:\n"
        "- {use: tencent, secret_id: a, secret_key: b, endpoint: 'http://127.0.0.1:1'}"
    )
    answer = await scene.privately(scene.ann, "/privacy")
    assert "for 2 days" in answer
    assert "outside providers: tencent." in answer
