"""Appeals, reviews and moderators' commands on Discord, through the whole bot."""

import asyncio
from datetime import timedelta

import pytest

from tests.harness.platforms import BAD, always

MISSED = "my cousin doubles whatever you send him by friday"


@pytest.fixture
def alice(server):
    return server.member("alice")


@pytest.fixture
def mod(server):
    return server.moderator("maria")


@pytest.fixture
def review(server):
    return server.staff_room()


@pytest.fixture
def start(on_discord, mod, review):
    """Start the bot, with its review room set up."""

    async def started(policy=""):
        bot = await on_discord(policy)
        assert "now the review room" in (await mod.command("setup", at=review)).text
        return bot

    return started


@pytest.fixture
async def escalated(start, alice):
    """The bot, with one case waiting in the review room."""
    bot = await start("rules: [{name: ask, when: {label: Custom}, do: [escalate]}]")
    alice.say(BAD)
    await bot.settled()
    return bot


@pytest.mark.parametrize("actions", ["warn", "{mute: 1h}", "ban"])
async def test_an_accepted_appeal_undoes_the_case(server, start, alice, mod, review, actions):
    bot = await start(always(f"delete, {actions}"))
    alice.say(BAD)
    await bot.settled()
    assert (bool(alice.muted_until), alice.banned) == ("mute" in actions, actions == "ban")

    [notice] = server.general.posts if actions == "warn" else alice.dms
    filed = await (await alice.press(notice, "Appeal")).fill("I was quoting an advert")
    await bot.settled()
    card = review.posts[-1]
    assert ("with the moderators" in filed.text, filed.private) == (True, True)
    assert all(part in card.text for part in (BAD, "I was quoting an advert"))
    await mod.press(card, "Accept appeal")

    [case] = await bot.settled()
    assert (case.status, case.strikes) == ("overturned", 0)
    assert (alice.muted_until, alice.banned) == (None, False)
    assert ("accepted" in card.text, card.buttons) == (True, {})
    if alice.present:
        assert BAD in alice.dms[-1].text


async def test_a_banned_member_appeals_and_reads_the_answer_through_their_own_install(
    start, alice, mod
):
    bot = await start(always("delete, ban"))
    alice.say(BAD)
    [case] = await bot.settled()
    alice.user.installed_bot = True

    await alice.user.command("appeal", reason="my account was stolen")
    await mod.command("appeals", decision="accept", case=case.id, note="welcome back")
    await bot.settled()

    answer = await alice.user.command("appeal", case=case.id)
    await bot.settled()
    assert not alice.banned
    assert all(part in answer.text for part in ("accepted", "welcome back", BAD))


async def test_a_rejected_appeal_says_why_and_cannot_be_filed_again(start, alice, mod, review):
    bot = await start(always("{mute: 1h}"))
    alice.say(BAD)
    [case] = await bot.settled()
    await (await alice.press(alice.dms[0], "Appeal")).fill("")

    await mod.command("appeals", decision="reject", case=case.id, note="it was an advert")
    await bot.settled()
    again = await alice.user.command("appeal", case=case.id, reason="please")

    await bot.settled()
    assert alice.muted_until
    assert "it was an advert" in alice.dms[-1].text
    assert "rejected" in again.text
    assert [card.buttons for card in review.posts] == [{}]


async def test_with_several_cases_the_member_picks_one(start, alice):
    bot = await start()
    alice.say(BAD)
    alice.say(f"{BAD} today")
    _, second = await bot.settled()

    choice = await alice.command("appeal", reason="a joke")
    await alice.press(choice.answers[0], f"Case {second.id}")

    assert [case.appeal and case.appeal.reason for case in await bot.settled()] == [None, "a joke"]


async def test_a_bystander_cannot_appeal_from_a_public_warning(server, start, alice):
    bot = await start()
    alice.say(BAD)
    await bot.settled()

    form = await server.member("bob").press(server.general.posts[0], "Appeal")

    assert "You have no case" in (await form.fill("not mine")).text
    assert (await bot.settled())[0].appeal is None


async def test_setup_refuses_an_open_channel_and_names_missing_rights(
    server, on_discord, alice, mod
):
    server.bot_role.revoke("ban_members")
    bot = await on_discord(always("escalate"))

    refusal = await mod.command("setup")
    alice.say(BAD)

    await bot.settled()
    assert all(part in refusal.text for part in ("Ordinary members can read", "Ban Members"))
    assert server.general.posts == []
    assert "Open cases: 1" in (await mod.command("queue")).text


@pytest.mark.parametrize(
    ("button", "status"), [("Remove and warn", "confirmed"), ("It's fine", "dismissed")]
)
async def test_a_review_card_is_decided_by_a_press(server, escalated, mod, review, button, status):
    [card] = review.posts

    await mod.press(card, button)

    [case] = await escalated.settled()
    assert case.status == status
    assert server.general.messages[case.message].deleted == (button == "Remove and warn")
    assert (status in card.text, "maria" in card.text, card.buttons) == (True, True, {})


async def test_reports_by_menu_and_by_link_make_one_card(server, start, alice, review):
    bot = await start()
    said = alice.say(MISSED)

    await server.member("bob").choose("Report", said)
    await server.member("carol").command("report", message=said.url, reason="a scam")

    [case] = await bot.settled()
    [card] = review.posts
    assert (case.member, case.message, said.deleted) == (alice.id, said.id, False)
    assert all(part in card.text for part in (MISSED, "Reports: 2"))


async def test_a_report_without_a_readable_message_makes_no_case(start, alice, mod, review):
    bot = await start()

    bare = await alice.command("report", message="that one")
    hidden = await alice.command("report", message=mod.say("staff talk", review).url)

    assert "message" in bare.text
    assert "staff talk" not in hidden.text
    assert await bot.settled() == []


@pytest.mark.parametrize("typed", ["it was a joke", "/appeal 1 it was a joke"])
async def test_a_reason_typed_in_private_files_the_appeal(discord, start, alice, review, typed):
    bot = await start()
    alice.say(BAD)
    await bot.settled()
    assert "Why is case 1" in (await alice.user.command("appeal")).text

    alice.user.say(typed)

    await discord.until(lambda: alice.dms)
    [case] = await bot.settled()
    assert "with the moderators" in alice.dms[-1].text
    assert (case.appeal.reason, discord.called("open_dm")) == ("it was a joke", [])


async def test_cards_name_the_files_of_a_reported_message(discord, start, alice, mod, review):
    bot = await start()
    files = [
        discord.upload(b"x", filename="@everyone.png"),
        discord.upload(b"x", filename=f"{'a' * 90}\u202egnp.apk", content_type="application/zip"),
        discord.upload(b"x", filename="v.ogg", content_type="audio/ogg", waveform="AA=="),
    ]
    sticker = {"id": discord.new_id(), "name": "wave", "format_type": 1}
    message = alice.say(attachments=files, sticker_items=[sticker])

    await mod.command("report", message=message.url)

    [case] = await bot.settled()
    kept = [(file.kind, file.source) for file in case.evidence.attachments]
    assert kept == [("image", ""), ("file", ""), ("voice", ""), ("sticker", "")]
    [line] = [x for x in review.posts[-1].text.splitlines() if x.startswith("Attached: image `@")]
    assert line.endswith("aagnp.apk`, voice message `v.ogg`, sticker `wave`")


async def test_a_shared_card_names_each_messages_files(discord, escalated, alice, review):
    alice.say(f"{BAD} now", attachments=[discord.upload(b"x", content_type="image/gif")])
    await escalated.settled()

    [card] = review.posts
    assert "Attached: GIF `image.png`" in card.text


async def test_a_ban_teaches_nothing_but_a_flag_does(server, start, alice, mod):
    bot = await start()
    original = alice.say(MISSED)

    await mod.command("ban", member=alice, reason="spam account")
    await bot.settled()
    after_ban = server.member("bob").say(MISSED)
    await bot.settled()
    await mod.choose("Flag", original)
    after_flag = server.member("carol").say(MISSED)

    await bot.settled()
    assert alice.banned
    assert (after_ban.deleted, original.deleted, after_flag.deleted) == (False, True, True)


async def test_manual_sanctions_are_signed_cases_and_can_be_ended(start, alice, mod, clock):
    bot = await start()

    async def then(command, **options):
        await mod.command(command, member=alice, **options)
        return (await bot.settled())[-1]

    case = await then("mute", length="2h", reason="cool off")
    assert (case.made_by.name, case.made_by.text) == ("maria", "cool off")
    assert abs(alice.muted_until - clock.now() - timedelta(hours=2)) < timedelta(minutes=1)
    assert "cool off" in alice.dms[0].text
    await then("unmute")
    assert alice.muted_until is None
    await then("kick")
    assert (alice.present, alice.banned) == (False, False)
    await then("ban")
    assert alice.banned
    await then("unban")
    assert not alice.banned


async def test_a_warning_given_in_the_review_room_reaches_the_member(start, alice, mod, review):
    bot = await start()

    await mod.command("warn", member=alice, reason="be kind", at=review)

    [case] = await bot.settled()
    assert case.strikes == 1
    assert ("be kind" in alice.dms[0].text, list(alice.dms[0].buttons)) == (True, ["Appeal"])


async def test_a_sanction_needs_its_own_right_and_a_higher_rank(server, start, alice, mod):
    junior = server.member("junior", server.role("Junior", "manage_messages", position=2))
    bot = await start()

    assert "no right" in (await junior.command("ban", member=alice)).text
    assert "not below yours" in (await junior.command("warn", member=mod)).text
    assert "not below yours" in (await mod.command("kick", member=server.owner)).text
    assert await bot.settled() == []


async def test_members_demoted_moderators_and_outsiders_can_neither_decide_nor_read(
    discord, server, escalated, alice, review
):
    [case], [card] = await escalated.cases(), review.posts
    demoted = server.moderator("former")
    assert BAD in (await demoted.command("case", case=case.id)).text
    demoted.set_roles()

    for caller in (alice, server.member("bob"), demoted, discord.server("Other").owner):
        specs = [
            await caller.forge(card.buttons["It's fine"]),
            await caller.user.forge(card.buttons["Remove and warn"]),
            await caller.command("case", case=case.id, offered=False),
        ]
        assert all("There is no case" in spec.text for spec in specs)

    assert (await escalated.settled())[0].status == "open"


async def test_a_moderator_cannot_decide_their_own_appeal(server, start, mod, review):
    bot = await start()
    await server.owner.command("warn", member=mod)
    await mod.command("appeal", reason="unfair")
    await bot.settled()

    assert "Another moderator" in (await mod.press(review.posts[-1], "Accept appeal")).text
    assert (await bot.settled())[0].appeal.status == "open"


async def test_two_presses_at_once_decide_once(server, escalated, mod, review):
    [card] = review.posts

    presses = await asyncio.gather(
        mod.press(card, "Remove and warn"), server.owner.press(card, "It's fine")
    )

    [case] = await escalated.settled()
    lost, won = sorted(presses, key=lambda press: "decided already" not in press.text)
    assert "decided already" in lost.text
    assert f"is {case.status}" in won.text


async def test_a_command_delivered_twice_acts_once(discord, start, alice, mod):
    bot = await start()

    (await mod.command("warn", member=alice)).deliver()
    await discord.until(lambda: len(discord.called("answer")) == 3)

    assert [case.total_strikes for case in await bot.settled()] == [1]


async def test_buttons_and_the_review_room_outlive_a_restart(escalated, on_discord, mod, review):
    await escalated.stop()
    bot = await on_discord()
    [card] = review.posts

    await mod.press(card, "It's fine")

    assert ((await bot.settled())[0].status, card.buttons) == ("dismissed", {})


async def test_records_asked_for_in_public_are_answered_in_private(server, escalated, alice, mod):
    specs = [
        await mod.command("case", case=1),
        await mod.command("history", member=alice),
        await mod.command("check", text=BAD),
        *[await mod.command(name) for name in ("queue", "appeals", "stats")],
        *[await alice.command(name) for name in ("strikes", "privacy")],
    ]

    await escalated.settled()
    assert BAD in specs[0].text
    assert all(spec.private and "did not work" not in spec.text for spec in specs)
    assert (server.general.posts, mod.dms, alice.dms) == ([], [], [])


@pytest.mark.parametrize(
    "data", ["nonsense", "|", "queue confirm " + "9" * 80, "case -1", "ban me"]
)
async def test_a_malformed_press_is_answered_and_changes_nothing(escalated, mod, data):
    press = await mod.forge(data)

    assert "did not work" not in press.text
    assert [case.status for case in await escalated.settled()] == ["open"]


async def test_the_operator_hears_of_a_new_server(discord, server, on_discord, review):
    await on_discord(f'operator_room: "discord:{review.id}"')

    other = discord.server("Go club")

    await discord.until(lambda: any(other.community in post.text for post in review.posts))
    assert "Go club" in review.posts[-1].text


async def test_a_flag_on_a_card_is_aimed_at_its_case_and_not_at_the_bot(
    escalated, alice, mod, review
):
    await mod.choose("Flag", review.posts[-1])

    [case] = await escalated.settled()
    assert (case.member, case.status) == (str(alice.id), "confirmed")


async def test_a_length_is_read_as_it_is_said(start, alice, mod, clock):
    bot = await start()

    await mod.command("mute", member=alice, length="на 1 ч 30 мин")

    await bot.settled()
    assert abs(alice.muted_until - clock.now() - timedelta(minutes=90)) < timedelta(minutes=1)
