"""What the bot learns from moderators, and what it must not."""

import pytest

SONG = "our new song is called you are a fucking idiot, 2 minutes, @band at https://band.example/a"
SCAM = "ask my cousin who doubles any coins that you send to him"


@pytest.fixture
async def cleared(scene):
    await scene.start("ladder: {steps: []}")
    assert await scene.say(scene.ann, SONG)
    await scene.overturn(scene.ann, 1)
    return scene


async def test_a_cleared_text_and_its_near_copies_pass(cleared):
    for text in (SONG, SONG.upper(), f"{SONG} lol", SONG.replace("new", "latest")):
        assert not await cleared.say(cleared.bob, text), text
    assert "cleared this text in case 1" in await cleared.decide("/check", SONG)


async def test_clearing_covers_nothing_else(cleared):
    for text in (
        f"{SONG} you moron",
        f"{SONG} you idiot",
        f"{SONG} examplecoin",
        SONG.replace("band.example", "other.example"),
        SONG.replace("/a", "/b"),
        SONG.replace("@band", "@other"),
        SONG.replace("2", "3"),
        "you are a fucking idiot",
    ):
        assert await cleared.say(cleared.bob, text), text


async def test_feedback_stays_in_its_community_and_survives_a_restart(cleared, telegram):
    other = telegram.group("Other")
    await cleared.bot.stop()
    await cleared.start()
    message = other.say(other.member(), SONG)
    assert not await cleared.say(cleared.bob, SONG)
    assert other.is_deleted(message)


async def test_a_false_positive_can_be_withdrawn(cleared):
    assert "withdrawn" in await cleared.decide("/flag withdraw 1")
    assert await cleared.say(cleared.bob, SONG)
    assert "no feedback" in await cleared.decide("/flag withdraw 1")


async def test_stats_count_what_was_overturned(cleared):
    await cleared.say(cleared.bob, "you are a fucking idiot")
    assert "abuse: fired 2, overturned 1 (50%)" in await cleared.decide("/stats")


async def test_a_pardon_clears_nothing(scene):
    await scene.start()
    await scene.say(scene.ann, SONG)
    await scene.decide("/pardon 1")
    assert (await scene.case(1)).strikes == 0
    assert await scene.say(scene.bob, SONG)


async def test_a_dismissed_report_clears_nothing(scene):
    await scene.start()
    await scene.say(scene.ann, SCAM)
    await scene.command(scene.bob, "/report", reply_to=scene.last)
    await scene.decide("/queue dismiss 1")
    assert ((await scene.case(1)).status, (await scene.case(1)).feedback) == ("dismissed", None)


async def flag(scene, text):
    await scene.start()
    assert not await scene.say(scene.ann, text)
    await scene.command(scene.mod, "/flag", reply_to=scene.last)
    assert scene.group.is_deleted(scene.last)


@pytest.mark.parametrize(
    ("text", "copy"),
    [
        (SCAM, f"{SCAM.replace('coins', 'c0ins')} today!"),
        ("我表哥能让你的钱翻倍快去找他吧", "我表哥能让你的钱翻倍，快去找他吧啊"),
    ],
)
async def test_a_flagged_text_is_blocked_until_withdrawn(scene, text, copy):
    await flag(scene, text)
    assert await scene.say(scene.bob, copy)
    assert "flagged in case 1" in await scene.decide("/case 2")
    assert not await scene.say(scene.bob, "my cousin collects any coins")

    await scene.decide("/flag withdraw 1")
    assert not await scene.say(scene.bob, copy)


async def test_a_short_flagged_text_only_escalates_its_copies(scene):
    await flag(scene, "hi dear")
    assert not await scene.say(scene.bob, "Hi, dear!")
    assert (await scene.case(2)).status == "open"


async def test_overturning_the_flag_itself_withdraws_it(scene):
    await flag(scene, SCAM)
    await scene.overturn(scene.ann, 1)
    assert not await scene.say(scene.bob, SCAM)


async def test_newer_feedback_outranks_older(scene, clock):
    await flag(scene, SCAM)
    await scene.say(scene.bob, SCAM)
    await scene.overturn(scene.bob, 2)
    assert not await scene.say(scene.bob, SCAM)
    await scene.command(scene.mod, "/flag", reply_to=scene.last)
    assert await scene.say(scene.ann, SCAM)
