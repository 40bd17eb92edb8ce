"""Settings from a Discord server, through the whole bot."""

import pytest


@pytest.fixture
def admin(server):
    """Somebody with Manage Server, and no other permission."""
    return server.member("ada", server.role("Admins", "manage_guild"))


async def test_manage_server_alone_blocks_and_removes_a_word_unseen(on_discord, server, admin):
    bot, alice = await on_discord(), server.member("alice")

    answer = await admin.command("block", entries="zorblax")
    alice.say("zorblax")
    [case] = await bot.settled()
    listed = await admin.command("lists")
    await admin.press(listed.answers[0], "Remove 1")
    await bot.settled()
    alice.say("more zorblax")

    assert (answer.private, listed.private, "zorblax" in listed.text) == (True, True, True)
    assert [x.id for x in await bot.settled()] == [case.id]


async def test_a_moderator_without_manage_server_changes_nothing(on_discord, server):
    await on_discord()
    card = (await server.owner.command("settings")).answers[0]

    assert "Manage Server" in (await server.moderator().press(card, "Mode: only watch")).text
    assert "set in chat" not in (await server.owner.command("settings")).text


async def test_strict_takes_the_right_to_ban(on_discord, server, admin):
    bot = await on_discord()
    refused = await admin.command("settings", setting="preset", value="strict")
    card = (await server.owner.command("settings")).answers[0]

    pressed = await server.owner.press(card, "Rules: strict, with bans")
    await bot.settled()

    assert "no right to: ban" in refused.text
    assert "Rules: strict, with bans (set in chat)" in pressed.text


async def test_a_room_in_the_file_wins_and_the_admin_is_told(on_discord, server, admin):
    media, alice = server.channel("media"), server.member("alice")
    room = "{language: zh, rules: [{name: lock-link, when: {has: link}, do: []}]}"
    bot = await on_discord(
        f'communities: {{"{server.community}": {{language: ru, rooms: {{{media.id}: {room}}}}}}}'
    )

    answer = await admin.command("settings", setting="language", value="en")
    await admin.command("lock", kinds="link")
    alice.say("see https://python.org", media)
    removed = alice.say("see https://gnu.org")

    assert "has set something else keep that: 1" in answer.text
    assert [(x.message, x.rule) for x in await bot.settled()] == [(removed.id, "lock-link")]
