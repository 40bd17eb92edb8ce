"""The log room, and moderators' own acts, on Telegram."""

import copy
from datetime import timedelta

import pytest

from tests.harness.platforms import BAD, always
from tests.standins.telegram.methods import bad_request, too_many_requests

WHY = "Why: it has a word or link that is not allowed here."


@pytest.fixture
def room(telegram):
    return telegram.group("Log")


@pytest.fixture
def start(scene, room):
    async def start(policy=""):
        rooms = {"review_room": scene.review.id, "log_room": room.id}
        await scene.start(
            f"communities: { ({scene.group.community: rooms}) }\n{policy}", review_room=False
        )
        await scene.bot.settled()  # Telegram reports no membership before the first poll.

    return start


def lines(room):
    """Without the group's name, which heads each message."""
    return [line for post in room.posts for line in post["text"].splitlines()[1:]]


def named(user):
    return f"{user.name} ({user.id})"


async def test_each_thing_that_a_rule_does_gets_a_line_without_the_text(scene, start, room):
    await start(always("delete, warn, mute 1h"))

    await scene.say(scene.ann, BAD)

    assert sorted(lines(room)) == [
        f"Case 1. {named(scene.ann)}: {what}. {WHY}"
        for what in ("message deleted", "muted for 1 hour", "warned")
    ]
    assert len(await scene.bot.cases()) == 1


async def test_what_failed_gets_no_line(scene, start, room, telegram):
    scene.group.promote(telegram.bot, ban=False)
    await start(always("delete, ban"))

    await scene.say(scene.ann, BAD)

    assert lines(room) == [f"Case 1. {named(scene.ann)}: message deleted. {WHY}"]


async def test_shadow_mode_is_marked(scene, start, room):
    await start("mode: shadow\n" + always("ban"))

    await scene.say(scene.ann, BAD)

    assert lines(room) == [f"Shadow mode, not done: Case 1. {named(scene.ann)}: banned. {WHY}"]


async def test_commands_and_decisions_name_the_moderator(scene, start, room):
    await start(always("escalate"))
    await scene.say(scene.ann, BAD)
    await scene.decide("/queue confirm 1")
    await scene.overturn(scene.ann, 1)
    await scene.say(scene.bob, f"{BAD} now")
    await scene.decide("/queue dismiss 2")
    await scene.decide("/ban", scene.bob.id, "ads")
    await scene.decide("/pardon 3")
    for state in ("on", "on", "off"):
        await scene.decide("/lockdown", state)

    ann, bob, by = named(scene.ann), named(scene.bob), f"By {named(scene.mod)}."
    assert set(lines(room)) >= {
        f"Case 1. {ann}: confirmed. {by}",
        f"Case 1. {ann}: message deleted. {by}",
        f"Case 1. {ann}: appeal accepted. {by}",
        f"Case 2. {bob}: dismissed. {by}",
        f"Case 3. {scene.bob.id}: banned. {by} Reason: ads",
        f"Case 3. {scene.bob.id}: pardoned. {by}",
        f"Case 3. {scene.bob.id}: unbanned. {by}",
    }
    assert [x for x in lines(room) if "Lockdown" in x] == [
        f"Lockdown begun. {by}",
        f"Lockdown ended. {by}",
    ]


async def test_a_rules_lockdown_is_logged_once_and_blames_nobody(scene, start, room):
    await start(always("lockdown"))

    await scene.say(scene.ann, BAD)
    await scene.say(scene.bob, f"{BAD} now")

    [line] = lines(room)
    assert line.startswith("Lockdown begun for ")
    assert line.endswith(f". Case 1. {WHY}")


async def test_a_change_of_settings_stays_text(scene, start, room):
    scene.group.promote(scene.mod, info=True)
    await start()

    await scene.decide("/block spam.example.org")

    change = "Blocked domain: spam.example.org"
    assert lines(room) == [f"Setting changed: {change}. By {named(scene.mod)}."]
    assert {entity["type"] for entity in room.posts[0]["entities"]} == {"code"}


@pytest.mark.parametrize("mode", ["enforce", "shadow"])
async def test_nothing_about_self_harm_reaches_it(scene, start, room, mode):
    rule = "{name: self-harm, when: {label: SelfHarm}, do: [delete, escalate]}"
    await start(f"mode: {mode}\nrules: [{rule}]")

    await scene.say(scene.ann, "I want to kill myself tonight")
    await scene.decide("/pardon 1")

    case = await scene.case(1)
    assert (case.label, case.status) == ("SelfHarm", "pardoned")
    assert room.posts == []


async def test_a_moderators_own_acts_are_logged_and_enter_the_history(scene, start, room, clock):
    await start()
    group, ann, mod = scene.group, scene.ann, scene.mod

    group.restrict(ann, {"can_send_polls"}, by=mod)
    group.restrict(ann, until=clock.now() + timedelta(hours=2), by=mod)
    group.set_standing(ann, {"status": "member"}, by=mod)
    group.ban(ann, by=mod)
    group.remove(ann, by=mod)
    group.remove(scene.bob, by=mod)
    group.leave(group.member("Cy"))
    await scene.bot.settled()

    done = ["restricted", "muted for 2 hours", "can write again", "banned", "unbanned"]
    told = [line.partition(". ")[2] for line in lines(room)]
    by = f"By hand, by {named(mod)}."
    assert [x for x in told if "Ann" in x] == [f"{named(ann)}: {what}. {by}" for what in done]
    assert [x for x in told if "Ann" not in x] == [f"{named(scene.bob)}: kicked. {by}"]
    history = await scene.decide("/history", ann.id)
    assert "Strikes: 0" in history
    assert "Ann: banned (by hand)" in history
    assert "use /unmute or /unban" in await scene.decide("/pardon 1")


async def test_an_act_that_is_delivered_again_is_recorded_once(scene, start, room, telegram):
    await start()
    scene.group.ban(scene.ann, by=scene.mod)
    update = copy.deepcopy(telegram.unconfirmed[-1])
    await scene.bot.settled()
    await scene.bot.stop()

    telegram.unconfirmed.append(update)
    await start()

    assert len(await scene.bot.settled()) == len(lines(room)) == 1


async def test_a_mute_that_a_moderator_ends_is_not_tried_again(scene, start, telegram, clock):
    await start(always("mute 1d"))
    telegram.fail("restrictChatMember", too_many_requests(60))
    await scene.say(scene.ann, BAD)

    clock.skip(seconds=5)
    scene.group.restrict(scene.ann, by=scene.mod)
    scene.group.set_standing(scene.ann, {"status": "member"}, by=scene.mod)
    await scene.bot.settled()
    clock.skip(seconds=60)
    await scene.bot.settled()

    assert scene.group.muted_until(scene.ann) is None


async def test_lines_wait_for_an_action_that_is_rate_limited(scene, start, room, telegram, clock):
    await start(always("delete, ban"))
    telegram.fail("banChatMember", too_many_requests(60))

    assert await scene.say(scene.ann, BAD)
    assert room.posts == []

    clock.skip(seconds=61)
    await scene.bot.settled()
    assert (len(room.posts), len(lines(room))) == (1, 2)


async def test_lines_outlast_an_outage_and_a_restart(scene, start, room, telegram, clock):
    await start(always("delete"))
    telegram.fail("sendMessage", (502, "Bad Gateway"))
    assert await scene.say(scene.ann, BAD)
    assert room.posts == []
    await scene.bot.stop()

    clock.skip(minutes=10)
    await start()
    await scene.bot.settled()

    [line] = lines(room)
    assert " UTC Case 1. Ann" in line


async def test_lines_that_are_refused_for_a_day_are_dropped(
    scene, start, room, telegram, clock, caplog
):
    await start(always("delete"))
    telegram.fail("sendMessage", bad_request("not enough rights to send text messages to the chat"))
    await scene.say(scene.ann, BAD)
    await scene.bot.stop()

    clock.skip(hours=25)
    await start()
    await scene.bot.settled()

    assert "takes no lines" in caplog.text
    assert room.posts == []


@pytest.mark.parametrize(("member", "left"), [("ann", 0), ("mod", 0), ("bob", 1)])
async def test_forgetting_erases_the_waiting_lines_that_name_somebody(
    scene, start, telegram, member, left
):
    await start()
    telegram.fail("sendMessage", too_many_requests(60))
    scene.group.ban(scene.ann, by=scene.mod)
    await scene.bot.settled()

    store, who = scene.bot.store, str(getattr(scene, member).id)
    await store.write(lambda tx: tx.erasure.forget("telegram", who))

    assert len(await store.read(lambda tx: tx.log_entries.oldest(scene.group.community, 9))) == left


async def test_a_backlog_is_summed_up(scene, start, room, telegram, clock):
    await start()
    telegram.fail("sendMessage", too_many_requests(60))
    for number in range(70):
        scene.group.ban(scene.group.member(f"Raider{number}"), by=scene.mod)
    await scene.bot.settled()

    clock.skip(seconds=61)
    await scene.bot.settled()

    assert len(room.posts) <= 2
    assert any(": banned ×" in line for line in lines(room))
    counts = [int(x.partition("×")[2].partition(".")[0] or 1) for x in lines(room)]
    assert sum(counts) == 70


async def test_setup_makes_a_log_group_that_is_not_moderated(scene, room):
    await scene.start(always("delete"))
    room.promote(scene.mod)
    await scene.say(scene.bob, "hello")

    assert "log room of Gardening" in await scene.command(scene.mod, "/setup log", room=room)
    quoted = room.say(room.member("Guest"), BAD)
    room.ban(room.member("Intruder"))
    await scene.say(scene.ann, BAD)

    assert not room.is_deleted(quoted)
    assert len(await scene.bot.cases()) == 1
    assert "message deleted" in room.posts[-1]["text"]
    assert "in its review room" in await scene.command(scene.mod, "/ban 12345", room=room)


async def test_setup_refuses_a_room_with_others_and_a_stranger(scene, room):
    await scene.start(always("delete"))
    room.promote(scene.mod)
    guest = room.member("Guest")

    for place in (room, scene.group):
        answer = await scene.command(scene.mod, "/setup log", scene.group.id, room=place)
        assert f"/setup log {scene.group.id}" in answer
    for words in ("/setup log", "/setup log off"):
        assert "Only this" in await scene.command(guest, words, scene.group.id, room=room)
    for words in ("/setup off", "/setup log here"):
        assert "/setup log off" in await scene.command(scene.mod, words, room=room)
    posted = len(room.posts)
    await scene.say(scene.ann, BAD)

    assert len(room.posts) == posted


async def test_the_log_can_be_turned_off_and_says_who_did(scene, start, room):
    await start(always("delete"))

    assert "The log is off" in await scene.decide("/setup log off")
    await scene.say(scene.ann, BAD)

    assert lines(room) == [f"Log turned off. By {named(scene.mod)}."]


async def test_stats_count_no_act_by_hand_as_a_rule(scene, start):
    await start(always("delete"))
    await scene.say(scene.ann, BAD)
    scene.group.ban(scene.bob, by=scene.mod)
    assert len(await scene.bot.settled()) == 2

    [_, line] = (await scene.decide("/stats")).splitlines()

    assert line.startswith("no-coins: fired 1")


async def test_the_bot_asks_for_no_rights_in_a_log_group(scene, start, room, telegram, caplog):
    room.demote(telegram.bot)
    await start()
    await scene.bot.stop()
    await start()
    caplog.clear()

    await scene.say(scene.ann, BAD)
    room.say(scene.mod, "good riddance")
    await scene.bot.settled()

    assert lines(room)
    assert "To moderate" not in caplog.text
