"""Cards with buttons: posting, pressing, answering and replacing them."""

import pytest

from modbot import Button, Card, Invocation, Moved, Refused, Unavailable, Verbatim
from tests.standins.telegram.commands import buttons, units
from tests.standins.telegram.methods import ApiError

CARD = Card(
    title="Case 12",
    buttons=(
        Button(label="Confirm", command="queue confirm 12"),
        Button(label="Appeal", command="appeal 12", private=True),
    ),
)
DONE = Card(lines=(("Done.",),))


@pytest.fixture
async def card(group, adapter):
    await adapter.post(str(group.id), CARD)
    return group.posts[-1]


async def test_a_press_in_a_group_is_answered_to_the_presser_alone(telegram, adapter, host):
    forum = telegram.group(forum=True)
    room, ann = f"{forum.id}/{forum.topic('Review')}", forum.member(language="zh-hans")
    await adapter.post(room, CARD)
    press = telegram.press(ann, forum.posts[0], "Confirm")

    (use,) = await host.heard(Invocation)
    await use.respond(DONE)

    assert (use.command, use.text, use.discreet) == ("queue", "confirm 12", True)
    assert (use.caller.id, use.language) == (str(ann.id), "zh-hans")
    assert (use.community.id, use.room.id, use.target) == (forum.community, room, None)
    assert (press.answer, press.is_alert, len(forum.posts)) == ("Done.", False, 1)


async def test_a_long_answer_is_cut_and_a_second_is_refused(telegram, group, card, host):
    press = telegram.press(group.owner, card, "Confirm")
    (use,) = await host.heard(Invocation)

    await use.respond(Card(title="Case 12", lines=((Verbatim("🌹" * 300),),)))
    with pytest.raises(Refused, match="one answer"):
        await use.respond(DONE)

    assert press.answer.startswith("Case 12\n🌹")
    assert (units(press.answer), press.is_alert) == (199, True)
    assert len(telegram.called("answerCallbackQuery")) == 1


async def test_a_press_that_gets_no_answer_in_time_is_closed(telegram, group, card, host, clock):
    press = telegram.press(group.owner, card, "Confirm")
    (use,) = await host.heard(Invocation)
    assert press.answer is None

    clock.skip(seconds=9)

    assert await telegram.answer_to(press) == ""
    with pytest.raises(Refused):
        await use.respond(DONE)
    assert len(telegram.called("answerCallbackQuery")) == 1


async def test_an_answer_that_failed_can_be_sent_again(telegram, group, card, host):
    press = telegram.press(group.owner, card, "Confirm")
    (use,) = await host.heard(Invocation)
    telegram.fail("answerCallbackQuery", ApiError(502, "Bad Gateway"))

    with pytest.raises(Unavailable):
        await use.respond(DONE)
    await use.respond(DONE)

    assert press.answer == "Done."


async def test_a_private_button_in_a_group_opens_the_private_chat(telegram, group, card, host):
    telegram.press(group.member(), card, "Appeal")

    (use,) = await host.heard(Invocation)

    assert buttons(card)["Appeal"]["url"] == "https://t.me/modbot?start=appeal_12"
    assert (use.command, use.text, use.community) == ("appeal", "12", None)


async def test_a_press_in_private_is_closed_at_once_and_answered_by_message(
    telegram, adapter, host
):
    ann = telegram.user("Ann")
    telegram.say_privately(ann, "/start")
    await adapter.tell(str(ann.id), CARD)

    press = telegram.press(ann, telegram.inboxes[ann][0], "Appeal")
    assert await telegram.answer_to(press) == ""
    _, use = await host.heard(Invocation)
    await use.respond(DONE)
    await use.respond(DONE)

    assert (use.command, use.text, use.community) == ("appeal", "12", None)
    assert [message["text"] for message in telegram.inboxes[ann][1:]] == ["Done.", "Done."]


async def test_data_that_no_button_holds_is_answered_and_dropped(telegram, group, card, host):
    ann = group.member()
    presses = [telegram.forge_press(ann, card, x) for x in ("", " ", "queue\n1", "{}", "\ud83c")]
    presses.append(telegram.forge_press(ann, None, "queue confirm 12"))

    assert [await telegram.answer_to(press) for press in presses] == [""] * 6
    assert await host.heard(Invocation) == []


async def test_a_press_counts_when_telegram_no_longer_shows_its_card(telegram, group, card, host):
    inaccessible = {"chat": group.json, "message_id": card["message_id"], "date": 0}
    telegram.forge_press(group.owner, inaccessible, "queue confirm 12")

    assert [use.room.id for use in await host.heard(Invocation)] == [str(group.id)]


async def test_long_labels_are_cut_and_get_a_row_each(group, adapter, card):
    wordy = tuple(Button(label=f"{n} " + "очень " * 20, command=f"case {n}") for n in range(10))
    await adapter.post(str(group.id), Card(title="Pick", buttons=wordy))

    short, long = (post["reply_markup"]["inline_keyboard"] for post in group.posts)

    assert [len(row) for row in short] == [2]
    assert [[len(key["text"]) for key in row] for row in long] == [[64]] * 10


async def test_an_edit_replaces_text_and_buttons_and_can_be_repeated(group, adapter, card):
    for _ in range(2):
        await adapter.edit(str(group.id), str(card["message_id"]), DONE)

    assert (card["text"], buttons(card)) == ("Done.", {})


async def test_a_card_that_is_gone_needs_no_edit(group, adapter, card):
    id = str(card["message_id"])
    await adapter.delete(group.community, str(group.id), [id], "")

    await adapter.edit(str(group.id), id, DONE)

    assert (card["text"], len(group.posts)) == ("Case 12", 1)


async def test_an_edit_never_follows_a_group_to_its_new_id(telegram, adapter, host):
    old = telegram.group(basic=True)
    id = await adapter.post(str(old.id), CARD)
    new = old.upgrade(announce=False)
    assert await adapter.post(str(new.id), CARD) == id

    await adapter.edit(str(old.id), id, DONE)

    assert new.posts[0]["text"] == "Case 12"
    assert await host.heard(Moved) == [Moved(old=old.community, new=new.community)]


async def test_a_review_group_is_not_asked_for_rights(telegram, adapter, host):
    review, unmoderated = telegram.group(bot="member"), telegram.group(bot="member")
    await adapter.post(str(review.id), CARD)
    await adapter.post(str(unmoderated.id), Card(title="Warning", buttons=CARD.buttons[1:]))

    for group in (review, unmoderated):
        group.command(group.owner, "/check@modbot hello")
    await host.heard()

    assert len(host.alerts) == 1
    assert unmoderated.community in host.alerts[0]


async def test_a_demotion_is_reported_also_where_buttons_were_posted(telegram, group, card, host):
    group.demote(telegram.bot)
    await host.heard()

    assert group.community in host.alerts[0]
