"""Spam among a member's first messages goes at once, and a moderator has the last word."""

from datetime import timedelta

import pytest

from tests.harness.verdicts import DICTATED

pytestmark = pytest.mark.usefixtures("dictated")

LIKELY, CERTAIN = "Ad/Promotion 75 @someone https://shop.example", "Ad/Scam 95"


async def chat(scene, clock, member, posts):
    for number in range(posts):
        await scene.say(member, f"hello number {number}")
        clock.skip(minutes=10)


async def test_a_likely_advert_goes_without_a_strike_until_it_is_confirmed(scene):
    await scene.start(DICTATED)
    assert await scene.say(scene.ann, LIKELY)
    assert ((await scene.case(1)).status, (await scene.case(1)).strikes) == ("open", 0)
    assert "while the moderators check" in scene.group.posts[0]["text"]

    await scene.press(scene.review.posts[0], "Keep it removed")

    case = await scene.case(1)
    assert (case.status, case.strikes, case.rule) == ("confirmed", 1, "advertising")
    assert "That is strike 1." in scene.group.posts[1]["text"]


async def test_a_certain_scam_earns_its_strike_and_still_goes_before_the_moderators(scene):
    await scene.start(DICTATED)
    assert await scene.say(scene.ann, CERTAIN)
    await scene.press(scene.review.posts[0], "Keep it removed")
    assert ((await scene.case(1)).strikes, len(scene.group.posts)) == (1, 1)


async def test_dismiss_quotes_the_text_back_inert_and_makes_a_regular(scene):
    await scene.start(DICTATED)
    await scene.say(scene.ann, LIKELY)

    await scene.decide("/queue dismiss 1")

    quote = scene.group.posts[-1]
    assert "from Ann by mistake" in quote["text"]
    assert quote["text"].endswith(LIKELY)
    assert (quote["entities"][-1]["type"], quote["entities"][-1]["length"]) == ("pre", len(LIKELY))
    assert not await scene.say(scene.ann, "something else, Ad/Contact 80")


async def test_after_a_day_the_text_goes_back_in_private(scene, clock):
    await scene.start(DICTATED)
    await scene.say(scene.ann, LIKELY)
    await scene.privately(scene.ann, "/appeal 1 it is my own shop")
    clock.skip(hours=25)

    await scene.decide("/appeals accept 1")

    assert LIKELY in scene.telegram.inboxes[scene.ann][-1]["text"]
    assert not any(LIKELY in post["text"] for post in scene.group.posts)


async def test_rejecting_the_appeal_confirms_the_removal(scene):
    await scene.start(DICTATED)
    await scene.say(scene.ann, LIKELY)
    await scene.privately(scene.ann, "/appeal 1 please")
    await scene.decide("/appeals reject 1")
    assert ((await scene.case(1)).status, (await scene.case(1)).strikes) == ("confirmed", 1)


@pytest.mark.parametrize(("label", "strikes"), [("Keep it removed", 1), ("Put it back", 0)])
async def test_a_second_one_mutes_until_a_moderator_decides(scene, clock, label, strikes):
    await scene.start(DICTATED)
    await scene.say(scene.ann, LIKELY)
    assert not scene.group.muted_until(scene.ann)
    assert await scene.say(scene.ann, "Porn/Solicitation 72")
    left = scene.group.muted_until(scene.ann) - clock.now()
    assert timedelta(hours=23) < left <= timedelta(days=1, seconds=2)

    [card] = scene.review.posts
    await scene.press(card, label)

    assert not scene.group.muted_until(scene.ann)
    assert sum(case.strikes for case in await scene.bot.cases()) == strikes


async def test_dismissing_only_the_first_frees_them_too(scene):
    await scene.start(DICTATED)
    await scene.say(scene.ann, LIKELY)
    await scene.say(scene.ann, "Ad/Contact 72")
    await scene.decide("/queue dismiss 1")
    assert not scene.group.muted_until(scene.ann)


async def test_the_ladders_mute_outlasts_the_decision(scene, clock):
    await scene.start(DICTATED + "ladder: {steps: [{at: 2, do: [{mute: 1h}]}]}")
    await scene.say(scene.ann, CERTAIN)
    await scene.say(scene.ann, "Ad/Contact 90")
    await scene.press(scene.review.posts[0], "Keep it removed")
    left = scene.group.muted_until(scene.ann) - clock.now()
    assert timedelta(minutes=55) < left < timedelta(minutes=61)


async def test_five_posts_ten_minutes_apart_make_a_regular_also_after_a_restart(scene, clock):
    await scene.start(DICTATED)
    await chat(scene, clock, scene.ann, 5)
    await chat(scene, clock, scene.bob, 4)
    await scene.bot.stop()
    await scene.start(DICTATED)
    assert not await scene.say(scene.ann, LIKELY)
    assert await scene.say(scene.ann, CERTAIN)
    assert await scene.say(scene.bob, LIKELY)


async def test_a_burst_commands_and_doubts_count_for_nothing(scene, clock):
    await scene.start(DICTATED)
    await chat(scene, clock, scene.ann, 3)
    for text in ("/roll 20", "Abuse/Insult 60", "hi", "how", "are you"):
        await scene.say(scene.ann, text)
        clock.skip(minutes=11 if "/" in text else 3)
    assert await scene.say(scene.ann, LIKELY)


@pytest.mark.parametrize("restart", [False, True])
async def test_an_edit_is_judged_by_the_count_when_it_was_first_sent(scene, clock, restart):
    await scene.start(DICTATED)
    first = scene.group.say(scene.ann, "hi")
    await chat(scene, clock, scene.ann, 5)
    late = scene.group.say(scene.ann, "good night")
    await scene.bot.settled()
    if restart:
        await scene.bot.stop()
        await scene.start(DICTATED)
    scene.group.edit(first, LIKELY)
    scene.group.edit(late, "Ad/Contact 75")
    await scene.bot.settled()
    assert (scene.group.is_deleted(first), scene.group.is_deleted(late)) == (True, False)


async def test_a_trusted_member_is_a_regular(scene):
    await scene.start(DICTATED)
    await scene.decide("/risk trust", scene.ann.id)
    assert not await scene.say(scene.ann, LIKELY)


@pytest.mark.parametrize(
    ("policy", "text", "removed"),
    [
        ("", "Ad/Promotion 69", False),
        ("", "Porn/Mention 80", False),
        ("extends: strict", LIKELY, True),
        ("extends: relaxed", LIKELY, False),
        ("extends: relaxed", "Ad/Scam 70", True),
        ("mode: shadow", LIKELY, False),
        ("rules: [{name: newcomer-likely-spam, when: {label: Ad}, do: escalate}]", LIKELY, False),
    ],
)
async def test_which_first_messages_go(scene, policy, text, removed):
    await scene.start(DICTATED + policy)
    assert await scene.say(scene.ann, text) is removed


async def test_a_dismiss_drawn_before_an_edit_does_not_publish_the_edit(scene):
    await scene.start(DICTATED)
    await scene.say(scene.ann, "Abuse/Insult 55")
    on_the_phone = dict(scene.review.posts[0])
    scene.group.edit(scene.last, LIKELY)
    await scene.bot.settled()

    await scene.press(on_the_phone, "It's fine")

    assert [case.status for case in await scene.bot.cases()] == ["dismissed", "open"]
    assert not any(LIKELY in post["text"] for post in scene.group.posts)


async def test_two_rejected_appeals_cost_one_strike_and_two_copies_come_back_once(scene):
    await scene.start(DICTATED)
    for member in (scene.ann, scene.bob):
        for _ in range(2):
            scene.group.say(member, LIKELY)
        await scene.bot.settled()
    for number in (1, 2):
        await scene.privately(scene.ann, f"/appeal #{number} please")
        await scene.decide("/appeals reject", number)
    await scene.press(scene.review.posts[1], "Put it back")
    assert [case.strikes for case in await scene.bot.cases()] == [1, 0, 0, 0]
    assert sum(LIKELY in post["text"] for post in scene.group.posts) == 1


async def test_a_rule_that_lets_certain_adverts_stay_lets_likely_ones_stay(scene):
    mild = "rules: [{name: advertising, when: {label: Ad, suggestion: Block}, do: escalate}]"
    await scene.start(DICTATED + mild)
    assert not await scene.say(scene.ann, LIKELY)
    assert (await scene.case(1)).status == "open"
