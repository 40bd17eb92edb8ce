"""Whom and which case a command means, and who is behind it, in Telegram's groups."""

import pytest

from modbot import FOREVER
from tests.harness.platforms import BAD, always
from tests.standins.telegram.commands import buttons

ASK = "rules: [{name: ask, when: {label: Custom}, do: [escalate]}]\n"


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
@pytest.mark.parametrize("how", ["bare", "by id", "shared", "forwarded", "looked up", "history"])
async def test_a_reply_to_a_card_acts_on_its_member_in_the_moderated_group(scene, how, language):
    await scene.start(f"{ASK}language: {language}\n")
    await scene.say(scene.ann, f"{BAD}\nCase 9")
    if how == "shared":
        await scene.say(scene.ann, f"{BAD} again")
    elif how == "looked up":
        await scene.decide("/case 1")
    elif how == "history":
        await scene.decide("/history", scene.ann.id)
    card = scene.review.posts[-1]
    if how == "forwarded":
        card = scene.review.forward(scene.mod, card)

    words = [scene.ann.id] if how == "by id" else []
    await scene.command(scene.mod, "/ban", *words, room=scene.review, reply_to=card)

    assert scene.group.banned_until(scene.ann) == FOREVER
    assert {x["chat_id"] for x in scene.telegram.called("banChatMember")} == {scene.group.id}


async def test_a_reply_to_a_card_names_its_case(scene):
    await scene.start(ASK)
    await scene.say(scene.ann, BAD)
    there = {"room": scene.review, "reply_to": scene.review.posts[0]}

    assert "not about case 2" in await scene.command(scene.mod, "/pardon 2 of us agree", **there)
    assert "moderators can" in await scene.command(scene.bob, "/queue dismiss", **there)
    assert "1 is dismissed" in await scene.command(scene.mod, "/queue dismiss", **there)


async def test_a_reply_to_a_warning_or_a_join_means_that_member(scene, telegram):
    await scene.start()
    await scene.say(scene.ann, BAD)
    await scene.command(scene.mod, "/ban", reply_to=scene.group.posts[0])
    new = telegram.user("New")
    await scene.command(scene.mod, "/ban", reply_to=scene.group.join(new))

    assert [scene.group.banned_until(x) for x in (scene.ann, new)] == [FOREVER] * 2


async def test_a_moderators_forward_means_its_author_and_a_members_their_own(scene):
    await scene.start()
    await scene.say(scene.ann, "hello")
    original, review = scene.last, scene.review

    await scene.command(scene.mod, "/ban", reply_to=scene.group.forward(scene.bob, original))
    hidden = review.forward(scene.mod, original, hidden=True)
    assert "hides who" in await scene.command(scene.mod, "/ban", room=review, reply_to=hidden)
    assert scene.group.banned_until(scene.ann) is None
    await scene.command(
        scene.mod, "/ban", room=review, reply_to=review.forward(scene.mod, original)
    )

    assert [scene.group.banned_until(x) for x in (scene.ann, scene.bob)] == [FOREVER] * 2


async def test_the_bot_a_colleague_and_two_at_once_are_no_target(scene, telegram):
    await scene.start()
    owner, review = scene.group.owner, scene.review
    await scene.command(owner, "/privacy")

    assert "That is me" in await scene.command(owner, "/warn", telegram.bot.id)
    assert "Use it like" in await scene.command(owner, "/warn", reply_to=scene.group.posts[0])
    remark = review.say(scene.mod, "look at this")
    assert "Use it like" in await scene.command(owner, "/warn", room=review, reply_to=remark)
    assert "several" in await scene.command(owner, "/ban", scene.ann, scene.bob)
    assert await scene.bot.cases() == []


async def test_a_number_that_opens_an_appeals_reason_is_no_case(scene):
    await scene.start(always("delete, warn"))
    for member in (scene.ann, scene.bob, scene.bob):
        await scene.say(member, BAD)

    await scene.privately(scene.ann, "/appeal 2 friends dared me")
    assert "Which case" in await scene.privately(scene.bob, "/appeal 2 friends dared me")
    await scene.privately(scene.bob, "/appeal 3")

    reasons = [case.appeal and case.appeal.reason for case in await scene.bot.cases()]
    assert reasons == ["2 friends dared me", None, "2 friends dared me"]


async def test_an_anonymous_administrator_claims_their_command(scene, telegram):
    await scene.start()
    await scene.say(scene.ann, "hello")
    await scene.command(scene.group, "/ban", reply_to=scene.last)
    [offer] = scene.group.posts

    assert "moderators can" in await telegram.answer_to(
        telegram.press(scene.bob, offer, "It was me")
    )
    assert scene.group.banned_until(scene.ann) is None
    await scene.press(offer, "It was me")
    await scene.press(offer, "It was me")

    [case] = await scene.bot.cases()
    assert (scene.group.banned_until(scene.ann), case.made_by.name) == (FOREVER, "Mod")
    assert "Mod" not in str([post["text"] for post in scene.group.posts])
    await scene.command(telegram.channel("Shop"), "/ban", scene.bob)
    assert buttons(scene.group.posts[-1]) == {}


@pytest.mark.parametrize("has_private_chat", [True, False])
async def test_a_report_leaves_no_trace_in_the_group(scene, telegram, has_private_chat):
    await scene.start()
    if has_private_chat:
        await scene.privately(scene.bob, "/start")
    await scene.say(scene.ann, "hello")

    report = scene.group.command(scene.bob, "/report", reply_to=scene.last)
    [case] = await scene.bot.settled()

    assert (case.reports, scene.group.is_deleted(report), scene.group.posts) == (1, True, [])
    assert ("Thank you" in str(telegram.inboxes)) == has_private_chat


@pytest.mark.parametrize("bot", ["member", "administrator"])
async def test_setup_before_any_group_is_known_says_so(scene, telegram, bot):
    await scene.start(review_room=False)
    staff = telegram.group("Staff", bot=bot)

    assert "no group yet" in await scene.command(staff.owner, "/setup", room=staff)


async def test_usernames_that_the_bot_has_not_seen_count_as_mentions(scene, telegram):
    await scene.start()
    new = telegram.user("New")
    scene.group.join(new)

    await scene.command(new, *(f"@name{n}" for n in range(30)))

    assert [case.sub_label for case in await scene.bot.cases()] == ["Mentions"]


async def test_a_flag_on_a_forward_in_the_review_group_blocks_it_in_the_moderated_one(scene):
    text = "my cousin sells lovely garden furniture every weekend"
    await scene.start()
    await scene.say(scene.ann, text)

    evidence = scene.review.forward(scene.mod, scene.last)
    await scene.command(scene.mod, "/flag", room=scene.review, reply_to=evidence)

    assert (await scene.case(1)).member == str(scene.ann.id)
    assert await scene.say(scene.bob, text)
    assert scene.review.deleted == []


@pytest.mark.parametrize("line", ["/mute 3600", "/ban 2024 scam wave", "/warn 1000 links"])
async def test_a_number_in_a_reply_is_not_taken_for_a_stranger(scene, line):
    await scene.start(ASK)
    await scene.say(scene.ann, BAD)
    card = scene.review.posts[0]

    assert "no member" in await scene.command(scene.mod, line, reply_to=scene.last)
    assert "no member" in await scene.command(scene.mod, line, room=scene.review, reply_to=card)
    assert len(await scene.bot.cases()) == 1


async def test_a_report_that_is_no_reply_does_not_stay_in_the_group_either(scene):
    await scene.start()

    report = scene.group.command(scene.bob, "/report", scene.ann, "is a scammer")
    await scene.bot.settled()

    [hint] = scene.group.posts
    assert scene.group.is_deleted(report)
    assert ("as a reply" in hint["text"], "Bob" in str(hint)) == (True, False)
