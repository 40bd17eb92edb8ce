"""`modbot forget` beside a running bot, and the expiry of members who are long gone."""

import asyncio

import pytest

from modbot import Member
from modbot.values.standing import Standing
from tests.harness.databases import on_both_engines
from tests.harness.platforms import BAD


@pytest.fixture
def forget(modbot, database, monkeypatch):
    monkeypatch.setenv("MODBOT_DATABASE", str(database))
    return lambda member: asyncio.to_thread(modbot, "forget", f"telegram:{member.id}")


async def stored(scene, member):
    community, now = scene.group.community, scene.bot.clock.now()
    return await scene.bot.store.read(
        lambda tx: tx.members.standing(community, str(member.id), now)
    )


@pytest.mark.parametrize("is_running", [True, False])
async def test_a_held_member_is_released(scene, forget, is_running):
    await scene.start("gate: always")
    scene.group.join(new := scene.telegram.user("New"))
    await scene.bot.settled()
    assert scene.group.muted_until(new)
    if not is_running:
        await scene.bot.stop()

    await forget(new)
    if not is_running:
        await scene.start("gate: always")
    await scene.bot.settled()
    await scene.bot.upkeep.tidy()

    assert not scene.group.muted_until(new)
    assert await scene.bot.cases() == []


@on_both_engines
async def test_the_running_bot_keeps_no_strike_activity_or_message(scene, database, forget):
    await scene.start("detectors: {flood: {messages: 3, within: 5m}}")
    await scene.say(scene.ann, BAD)
    await scene.say(scene.ann, "hello")

    await forget(scene.ann)
    await scene.bot.settled()

    gate, operations = scene.bot.operations.gate, scene.bot.operations
    actor = operations.actor("telegram", Member(id=str(scene.mod.id)))
    standing = await gate.standing(actor, scene.group.community, Member(id=str(scene.ann.id)))
    assert standing == await stored(scene, scene.ann) == Standing()
    assert not await scene.say(scene.ann, "this would have been the third")


@on_both_engines
async def test_a_moderators_name_goes_from_the_cases_of_others(scene, database, forget):
    await scene.start()
    await scene.decide("/warn", scene.ann, "calm down")
    await scene.overturn(scene.ann, 1)

    await forget(scene.mod)

    case = await scene.case(1)
    remarks = [case.made_by, case.decided_by, case.appeal.answer]
    assert {(each.moderator, each.name) for each in remarks} == {("", "?")}
    assert case.made_by.text == "calm down"


@on_both_engines
async def test_records_expire_after_a_year_unless_something_rests_on_them(scene, database, clock):
    await scene.start("gate: always")
    banned, back = scene.group.member("Banned"), scene.group.member("Back")
    for member in (scene.ann, scene.bob, banned, back):
        await scene.say(member, "hello")
    scene.group.join(held := scene.telegram.user("Held"))
    await scene.decide("/risk trust", scene.bob)
    await scene.decide("/ban", banned)
    clock.skip(days=366)
    await scene.say(back, "hello again")

    await scene.bot.upkeep.tidy()

    everybody = (scene.ann, scene.bob, banned, back, held)
    assert [x for x in everybody if await stored(scene, x) == Standing()] == [scene.ann]
