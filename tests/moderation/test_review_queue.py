"""What keeps the moderators' queue short: shared cards, a warning for repeats, and expiry."""

import re

import pytest

from modbot import Verdict
from modbot.policy.decide import decide
from modbot.testing import member
from modbot.values.standing import Facts
from tests.harness.configs import config_from
from tests.harness.platforms import BAD
from tests.harness.verdicts import DICTATED
from tests.standins.telegram.commands import buttons

pytestmark = pytest.mark.usefixtures("dictated")

DOUBTS = ["Abuse/Insult 60 you oaf", "Porn/Mention 55 on the beach", "Abuse/Hate 65 those people"]


async def statuses(scene):
    return [case.status for case in await scene.bot.settled()]


async def test_a_members_doubts_share_one_card_and_one_strike(scene):
    await scene.start(DICTATED)
    for text in DOUBTS:
        await scene.say(scene.ann, text)
    await scene.say(scene.bob, "Abuse/Insult 60 and you")
    hers, _ = scene.review.posts
    assert all(text in hers["text"] for text in DOUBTS)

    await scene.press(hers, "Remove and warn")

    assert await statuses(scene) == ["confirmed"] * 3 + ["open"]
    assert [case.strikes for case in await scene.bot.cases()] == [0, 0, 1, 0]
    assert (len(scene.group.deleted), len(scene.group.posts)) == (3, 1)
    assert not buttons(hers)
    await scene.say(scene.ann, "Abuse/Insult 60 once more")
    assert len(scene.review.posts) == 3


@pytest.mark.parametrize("shown", [1, 2])
async def test_a_button_decides_only_the_cases_shown_when_it_was_drawn(scene, shown):
    await scene.start(DICTATED)
    for text in DOUBTS[:shown]:
        await scene.say(scene.ann, text)
    on_the_phone = dict(scene.review.posts[0])
    await scene.say(scene.ann, DOUBTS[2])

    await scene.press(on_the_phone, "It's fine")

    assert await statuses(scene) == ["dismissed"] * shown + ["open"]
    await scene.press(scene.review.posts[0], "It's fine")
    assert await statuses(scene) == ["dismissed"] * (shown + 1)


async def test_a_forged_range_reaches_no_other_members_case(scene):
    await scene.start(DICTATED)
    await scene.say(scene.ann, DOUBTS[0])
    await scene.say(scene.bob, DOUBTS[1])
    for who, data in [(scene.mod, "card confirm 1 2"), (scene.bob, "card dismiss 1 1")]:
        scene.telegram.forge_press(who, scene.review.posts[0], data)
    assert await statuses(scene) == ["open", "open"]


async def test_a_long_run_of_doubts_is_decided_ten_at_a_time(scene):
    await scene.start(DICTATED + "detectors: {flood: off, repeats: off}")
    for number in range(12):
        scene.group.say(scene.ann, f"Porn/Mention 55 number {number} {'long ' * 200}")
    await scene.bot.settled()
    [card] = scene.review.posts
    await scene.press(card, "It's fine")
    assert await statuses(scene) == ["dismissed"] * 10 + ["open"] * 2
    assert "Cases 11, 12" in card["text"]


async def test_a_card_that_somebody_deleted_is_posted_again(server, on_discord):
    review, ann = server.staff_room(), server.member()
    room = f'communities: {{"{server.community}": {{review_room: {review.id}}}}}'
    bot = await on_discord(DICTATED + room)
    ann.say(DOUBTS[0])
    await bot.settled()
    review.posts[0].deleted = True
    ann.say(DOUBTS[1])
    await bot.settled()
    assert "Cases 1, 2" in review.posts[-1].text
    assert not review.posts[-1].deleted


async def test_threats_minors_reports_and_appeals_keep_their_own_cards(scene):
    await scene.start(DICTATED)
    for text in ("Ad/Promotion 75", "Abuse/Threat 70", "Porn/Minors 60"):
        await scene.say(scene.ann, text)
    await scene.command(scene.bob, "/report", reply_to=scene.group.say(scene.ann, "so dull"))
    await scene.privately(scene.ann, "/appeal 1 no advert")
    assert len(scene.review.posts) == 5


async def test_a_third_doubtful_insult_in_ten_minutes_earns_a_warning_and_no_strike(scene, clock):
    await scene.start(DICTATED)
    warnings = []
    for number, minutes in enumerate([0, 11, 1, 1, 1]):
        clock.skip(minutes=minutes)
        assert not await scene.say(scene.ann, f"Abuse/Insult 60 number {number}")
        warnings.append(len(scene.group.posts))
    assert warnings == [0, 0, 0, 1, 1]
    assert not any(case.strikes for case in await scene.bot.cases())


async def test_an_untouched_review_closes_after_a_week_and_teaches_nothing(scene, clock):
    await scene.start(DICTATED + "gate: always")
    await scene.say(scene.ann, DOUBTS[0])
    await scene.say(scene.bob, "Ad/Promotion 75")
    await scene.privately(scene.bob, "/appeal 2 no advert")
    await scene.say(scene.ann, "SelfHarm/Intent 80")
    scene.group.join(scene.telegram.user("New"))
    await scene.bot.settled()
    clock.skip(days=6)
    assert await statuses(scene) == ["open"] * 4

    clock.skip(days=2)

    assert await statuses(scene) == ["expired", "open", "open", "open"]
    assert ((await scene.case(1)).feedback, buttons(scene.review.posts[0])) == (None, {})


async def test_self_harm_gets_its_own_card_with_one_button_and_no_log(scene, caplog):
    caplog.set_level("INFO")
    await scene.start(DICTATED)
    await scene.say(scene.ann, DOUBTS[0])
    assert not await scene.say(scene.ann, "SelfHarm/Intent 80")
    card = scene.review.posts[1]
    assert list(buttons(card)) == ["Seen"]
    assert "no offence" in await scene.decide("/queue confirm 2")

    await scene.press(card, "Seen")

    assert await statuses(scene) == ["open", "seen"]
    assert (scene.group.posts, scene.group.deleted) == ([], [])
    assert "Case 1 " in caplog.text
    assert "Case 2" not in caplog.text


async def test_a_call_for_help_comes_first_in_the_queue(scene):
    await scene.start(DICTATED)
    await scene.say(scene.ann, "Abuse/Hate 65 those people")
    await scene.say(scene.bob, "SelfHarm/Intent 55")

    listed = await scene.decide("/queue")

    assert re.findall(r"(?m)^\D*([12])\b", listed)[-2:] == ["2", "1"]


@pytest.mark.parametrize(
    ("config", "orders"),
    [
        *((f"extends: {preset}", ["escalate"]) for preset in ("relaxed", "balanced", "strict")),
        ("extends: none\nrules: [{name: all, when: {}, do: [delete]}]", []),
        ("rules: [{name: x, when: {label: SelfHarm}, do: [ban, log], strikes: 1}]", ["escalate"]),
    ],
)
def test_self_harm_from_local_matches_only_rules_that_name_it_and_costs_nothing(config, orders):
    verdict = Verdict(label="SelfHarm", suggestion="Review", score=80, source="local")
    decision = decide(config_from(config).scope().policy, [verdict], Facts(member=member()))
    assert ([str(order) for order in decision.orders], decision.strikes) == (orders, 0)


async def test_self_harm_is_a_case_apart_from_what_else_the_message_holds(scene):
    await scene.start(DICTATED)
    assert await scene.say(scene.ann, f"SelfHarm/Intent 80 {BAD}")
    help_case, offence = await scene.bot.cases()
    assert (help_case.status, help_case.strikes, offence.rule) == ("open", 0, "blocklist")
    assert [list(buttons(card)) for card in scene.review.posts] == [["Seen"]]


async def test_an_edit_does_not_replace_a_call_for_help_even_in_shadow_mode(scene):
    await scene.start(DICTATED + "mode: shadow")
    await scene.say(scene.ann, "SelfHarm/Intent 60")
    scene.group.edit(scene.last, DOUBTS[0])
    assert await statuses(scene) == ["open", "shadow"]


@pytest.mark.parametrize("how", ["report", "edit"])
async def test_a_doubt_that_turns_urgent_gets_a_card_of_its_own(scene, how):
    await scene.start(DICTATED)
    for text in DOUBTS[:2]:
        await scene.say(scene.ann, text)
    if how == "report":
        await scene.command(scene.bob, "/report", reply_to=scene.last)
    else:
        scene.group.edit(scene.last, "Abuse/Threat 80")
    await scene.bot.settled()
    shared, _ = scene.review.posts
    await scene.press(shared, "It's fine")
    assert (await statuses(scene))[-1] == "open"


async def test_one_more_mild_doubt_does_not_spare_a_member_the_gravest_ones_sanction(scene):
    hate = "rules: [{name: hate, when: {sub_label: Hate, suggestion: Block}, do: [delete, ban]}]"
    await scene.start(DICTATED + hate)
    for text in ("Abuse/Hate 60", "Abuse/Insult 65"):
        await scene.say(scene.ann, text)
    await scene.press(scene.review.posts[0], "Remove and warn")
    assert scene.group.banned_until(scene.ann)
