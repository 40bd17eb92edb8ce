"""The whole bot on Discord, from a member's message to what the server sees."""

import asyncio
import signal
import sys
from datetime import timedelta
from pathlib import Path

import pytest

from tests.harness.platforms import BAD, LIBRARIES, always, job


def reviewed_in(channel):
    return f'communities: {{"{channel.server.community}": {{review_room: {channel.id}}}}}\n'


@pytest.fixture
def alice(server):
    return server.member("alice")


async def test_a_bad_message_is_deleted_warned_about_and_recorded(server, alice, on_discord):
    bot = await on_discord()

    good, bad, exempt = alice.say("hello"), alice.say(BAD), server.moderator().say(BAD)

    [case] = await bot.settled()
    assert (good.deleted, bad.deleted, exempt.deleted) == (False, True, False)
    assert (case.community, case.member, case.message) == (server.community, alice.id, bad.id)
    [warning] = server.general.posts
    assert f"<@{alice.id}>" in warning.text
    assert "a word or link that is not allowed here" in warning.text


async def test_a_message_from_before_the_start_is_judged_when_edited_but_not_when_pinned(
    alice, on_discord, clock
):
    edited, pinned = alice.say("hello"), alice.say(BAD)
    clock.skip(days=20)
    bot = await on_discord()

    edited.edit(BAD)
    pinned.update(pinned=True)

    await bot.settled()
    assert (edited.deleted, pinned.deleted) == (True, False)


async def test_the_forwarder_answers_for_a_forward(server, alice, on_discord):
    bot = await on_discord()

    forward = alice.forward(server.moderator().say(BAD))

    assert [case.member for case in await bot.settled()] == [alice.id]
    assert forward.deleted


async def test_a_reply_to_a_bad_message_is_left_alone(server, alice, on_discord):
    bot = await on_discord()

    alice.reply(server.moderator().say(BAD), "is this allowed?")

    assert await bot.settled() == []


@pytest.mark.parametrize(
    ("text", "evidence"),
    [
        ("buy exam\u200bple\u200dcoin", None),
        ("buy ехаmplеcоin", None),
        ("[see here](https://bad.example/x)", "see here\nhttps://bad.example/x"),
    ],
)
async def test_disguises_do_not_help(alice, on_discord, text, evidence):
    bot = await on_discord()

    message = alice.say(text)

    [case] = await bot.settled()
    assert message.deleted
    assert case.evidence.text == (evidence or text)


async def test_a_bad_preview_goes_to_the_moderators_and_costs_no_strike(server, alice, on_discord):
    review = server.channel("review")
    bot = await on_discord(reviewed_in(review))

    message = alice.say("https://news.example")
    message.update(embeds=[{"type": "article", "title": BAD}])

    [case] = await bot.settled()
    assert (message.deleted, case.strikes, len(review.posts)) == (False, 0, 1)


async def test_unknown_content_is_counted(server, on_discord):
    bot = await on_discord()

    server.general.webhook_says(components=[{"type": 99}], off_spec=True)

    await bot.settled()
    assert bot.metric("modbot_unread_content_total", platform="discord", kind="component 99") == 1


async def test_the_user_of_an_app_answers_for_it(discord, server, alice, on_discord):
    bot = await on_discord()

    exempt = [server.moderator().use_app(BAD), alice.use_app(BAD, app=server.member("b", bot=True))]
    own = alice.use_app(BAD)

    await discord.until(lambda: own.deleted)
    assert [(case.member, case.strikes) for case in await bot.settled()] == [(alice.id, 1)]
    assert not any(message.deleted for message in exempt)


async def test_a_webhooks_message_is_deleted_and_nobody_is_punished(discord, server, on_discord):
    bot = await on_discord(always("delete, ban"))

    message = server.general.webhook_says(BAD)

    await bot.settled()
    assert message.deleted
    assert not discord.called("ban", "open_dm")


async def test_a_thread_follows_its_channels_policy_then_its_categorys(server, alice, on_discord):
    category = server.category("market")
    forum, channel = server.forum("offers", category), server.channel("talk", category)
    rooms = f'{{"{category.id}": {{mode: shadow}}, "{forum.id}": {{mode: enforce}}}}'
    bot = await on_discord(f'communities: {{"{server.community}": {{rooms: {rooms}}}}}')

    post, in_thread = alice.open_post(forum, BAD, "hello"), alice.say(BAD, channel.thread("t"))

    assert sorted(case.status for case in await bot.settled()) == ["actioned", "shadow"]
    assert (post.deleted, in_thread.deleted, post.channel.name) == (True, False, "[removed]")
    assert len(post.channel.posts) == 1


async def test_a_message_delivered_twice_makes_one_case(alice, on_discord):
    bot = await on_discord()

    alice.say(BAD).announce()

    assert len(await bot.settled()) == 1


async def test_a_repeat_offender_is_muted_for_an_hour(alice, on_discord):
    bot = await on_discord()

    for _ in range(3):
        assert alice.muted_until is None
        alice.say(BAD)
        cases = await bot.settled()

    assert abs(alice.muted_until - cases[-1].created_at - timedelta(hours=1)).total_seconds() <= 1
    assert len(alice.dms) == 1


async def test_three_bad_messages_at_once_take_each_step_once(discord, alice, on_discord):
    bot = await on_discord()

    said = [alice.say(BAD) for _ in range(3)]

    assert [case.total_strikes for case in await bot.settled()] == [1, 2, 3]
    assert all(message.deleted for message in said)
    assert len(discord.called("edit_member")) == 1


async def test_strikes_stay_within_their_server(discord, alice, on_discord):
    bot = await on_discord()
    elsewhere = discord.server("Go club").member(alice.user)

    for member in (alice, elsewhere, alice):
        member.say(BAD)
        cases = await bot.settled()

    assert [case.total_strikes for case in cases] == [1, 1, 2]


async def test_warnings_merge_and_hold_up_no_deletion(discord, server, alice, on_discord, clock):
    await on_discord(paced=True)
    alice.say(BAD)
    await discord.until(lambda: server.general.posts)

    said = [server.member(f"spammer{n}").say(BAD) for n in range(5)]
    await discord.until(lambda: all(message.deleted for message in said))
    clock.skip(seconds=1)

    def warned(message):
        return any(message.author.id in post.text for post in server.general.posts)

    await discord.until(lambda: all(map(warned, said)))
    assert len(server.general.posts) <= 3


@pytest.mark.parametrize("cause", ["Timeout Members", "highest role"])
async def test_a_mute_that_cannot_happen_is_not_announced(server, alice, on_discord, cause):
    if cause == "Timeout Members":
        server.bot_role.revoke("moderate_members")
    else:
        alice.set_roles(server.role("Senior", position=11))
    review = server.channel("review")
    bot = await on_discord(always("delete, warn, {mute: 1h}") + reviewed_in(review))

    for _ in range(2):
        alice.say(BAD)
        cases = await bot.settled()

    assert [job(case, "mute").status for case in cases] == ["failed"] * 2
    assert cause in job(cases[0], "mute").detail
    assert len(server.general.posts) == 2
    assert not any("mute" in post.text.lower() for post in server.general.posts + alice.dms)
    assert [cause in post.text for post in review.posts] == [True]


async def test_closed_dms_do_not_stop_a_sanction(alice, on_discord):
    bot = await on_discord(always("ban"))
    alice.user.accepts_dms = False

    alice.say(BAD)

    [case] = await bot.settled()
    assert alice.banned
    assert "not delivered" in job(case, "notice").detail


@pytest.mark.parametrize("sanction", ["kick", "ban"])
async def test_the_notice_goes_out_before_the_member_does(discord, alice, on_discord, sanction):
    bot = await on_discord(always(sanction))

    alice.say(BAD)

    await bot.settled()
    assert [call.name for call in discord.called("post", sanction)] == ["post", sanction]
    assert list(alice.dms[0].buttons) == ["Appeal"]
    assert not alice.present


async def test_a_mute_longer_than_discord_allows_is_renewed(discord, alice, on_discord, clock):
    bot = await on_discord(always("{mute: 40d}"))
    alice.say(BAD)
    [case] = await bot.settled()
    first_end = alice.muted_until

    clock.skip(seconds=(first_end - clock.now()).total_seconds() - 60)

    await discord.until(lambda: alice.muted_until > first_end)
    assert abs(alice.muted_until - case.created_at - timedelta(days=40)).total_seconds() <= 1


async def test_a_timed_ban_is_lifted(discord, alice, on_discord, clock):
    bot = await on_discord(always("{ban: 1d}"))
    alice.say(BAD)
    await bot.settled()
    assert alice.banned

    clock.skip(hours=25)

    await discord.until(lambda: not alice.banned)


async def test_hostile_names_and_texts_reach_moderators_only_as_code(server, on_discord):
    review = server.channel("review")
    bot = await on_discord(always("delete, warn, escalate") + reviewed_in(review))
    hostile = "_*[<&``` @everyone https://shop.example"

    server.member(hostile).say(f"{hostile} {BAD}")

    await bot.settled()
    [warning], [card] = server.general.posts, review.posts
    outside_code = "".join(card.text.split("`")[::2])
    for words in ("everyone", "shop.example", "examplecoin"):
        assert words in card.text
        assert words not in outside_code + warning.text
    assert warning.pinged == card.pinged == set()


async def test_the_real_process_moderates_and_stops_on_sigterm(discord, server, alice):
    await asyncio.to_thread(
        Path("modbot.yaml").write_text, f"platforms:\n  {discord.config}\n{LIBRARIES}"
    )
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-m", "modbot", "run", stderr=asyncio.subprocess.PIPE
    )
    try:
        await discord.until(lambda: discord.gateway.live, timeout=30)
        message = alice.say(BAD)
        await discord.until(lambda: message.deleted and server.general.posts)
    finally:
        if process.returncode is None:
            process.send_signal(signal.SIGTERM)
        _, log = await process.communicate()
        print(log.decode())  # pytest shows it if the test fails.

    assert process.returncode == 0
    for unwanted in (discord.token, "examplecoin", "Traceback", "Unclosed"):
        assert unwanted not in log.decode()


async def test_whoever_retitles_a_post_answers_for_the_title(server, alice, on_discord):
    forum, bob = server.forum("help"), server.member("bob")
    bot = await on_discord("rules: [{name: ask, when: {keyword: bad.example}, do: escalate}]")
    opener = alice.open_post(forum, "Question", "see https://bad.example")
    await bot.settled()
    bob.rename(opener.channel, BAD)
    assert [(c.member, c.strikes) for c in await bot.settled()] == [(alice.id, 0), (bob.id, 1)]


async def test_an_edit_does_not_make_a_moderators_title_the_authors(server, alice, on_discord):
    forum, mod = server.forum("help"), server.moderator()
    bot = await on_discord()
    opener = alice.open_post(forum, "Question", "helo")
    mod.rename(opener.channel, "Warning about examplecoin")
    opener.edit("hello")
    assert await bot.settled() == []


async def test_a_title_that_is_put_back_is_cleared_again(server, alice, on_discord):
    forum = server.forum("help")
    bot = await on_discord()
    post = alice.open_post(forum, BAD, "hello").channel
    await bot.settled()
    alice.rename(post, f"{BAD} now")
    await bot.settled()
    assert post.name == "[removed]"


@pytest.mark.parametrize("installed", [True, False])
async def test_an_installed_bots_webhook_is_that_bot(discord, server, on_discord, installed):
    app = server.member("logger", bot=True).id if installed else discord.new_id()
    bot = await on_discord()

    logs = [server.general.webhook_says(f"{n}: {BAD}", application_id=app) for n in range(2)]
    server.general.thread(BAD, owner=server.member("bob"))  # It is resolved after the logs.
    await discord.until(lambda: discord.called("edit_channel"))
    await bot.settled()

    assert [log.deleted for log in logs] == [not installed] * 2
    assert sum(call.ids["user_id"] == app for call in discord.called("get_member")) == 1


async def test_gaining_a_preview_is_no_edit(alice, on_discord):
    bot = await on_discord("extends: none\nrules: [{name: e, when: {edited: true}, do: delete}]")
    message = alice.say(f"{BAD} https://a.example")
    message.update(embeds=[{"type": "link", "url": "https://a.example", "title": "A page"}])
    assert await bot.settled() == []


async def test_one_process_runs_each_of_its_shards(discord, start_bot, clock):
    servers = {}
    while len(servers) < 2:
        clock.skip(milliseconds=1)
        server = discord.server()
        servers[(int(server.id) >> 22) % 2] = server
    await start_bot(f"platforms:\n  {discord.config.replace('{', '{shard_count: 2, ')}")
    clock.skip(seconds=5)
    await discord.until(lambda: len(discord.gateway.live) == 2)
    sent = [server.member().say("you are a fucking idiot") for server in servers.values()]
    await discord.until(lambda: all(message.deleted for message in sent))
    assert len(discord.called("register")) == 1
