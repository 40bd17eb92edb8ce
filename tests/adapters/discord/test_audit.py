"""A review room is examined for who can read it, and for what the bot lacks."""

import pytest

from modbot import Audit, Refused


@pytest.fixture
def audit(discord, adapter, server):
    async def examine(channel):
        await discord.gateway.synced()
        return await adapter.audit(server.community, channel.id)

    return examine


async def test_a_staff_room_is_fit_and_an_open_channel_is_not(server, audit):
    assert await audit(server.staff_room()) == Audit(exposed=False)
    assert await audit(server.general) == Audit(exposed=True)


async def test_letting_in_an_ordinary_role_or_member_exposes_it(server, audit):
    for holder in (server.role("Regular"), server.member()):
        room = server.staff_room()
        room.overwrite(holder, allow=["view_channel"])

        assert (await audit(room)).exposed


async def test_moderators_bots_and_members_who_left_do_not(server, audit):
    room, gone, music = server.staff_room(), server.member(), server.member("music", bot=True)
    own_role = server.role("music")
    own_role.bot = music
    own_role.announce("GUILD_ROLE_UPDATE")
    for holder in (
        server.moderator(),
        server.role("Admin", "administrator"),
        music,
        own_role,
        gone,
    ):
        room.overwrite(holder, allow=["view_channel"])
    gone.leave()

    assert not (await audit(room)).exposed


async def test_a_role_that_sees_every_channel_exposes_it_without_an_overwrite(server, audit):
    server.everyone.revoke("view_channel")
    server.bot_role.grant("view_channel")
    assert not (await audit(server.general)).exposed

    server.role("Verified", "view_channel")

    assert (await audit(server.general)).exposed


async def test_a_public_thread_is_as_open_as_its_channel(server, audit):
    assert (await audit(server.general.thread("review"))).exposed
    assert not (await audit(server.staff_room().thread("review", announced=False))).exposed


async def test_a_private_thread_is_judged_by_who_is_in_it(server, audit):
    thread = server.general.thread("review", private=True)
    thread.invited += [server.moderator(), server.bot]
    assert not (await audit(thread)).exposed

    thread.invited.append(server.member())

    assert (await audit(thread)).exposed


async def test_an_ordinary_role_that_manages_threads_exposes_a_private_one(server, audit):
    server.role("Gardeners", "manage_threads")

    assert (await audit(server.general.thread("review", private=True))).exposed


async def test_a_private_thread_whose_members_cannot_be_listed_is_exposed(discord, server, audit):
    discord.members_intent = False

    assert (await audit(server.general.thread("review", private=True))).exposed


async def test_what_the_bot_lacks_in_the_server_and_the_room_is_named(server, audit):
    room = server.staff_room()
    room.overwrite(server.bot, deny=["send_messages"])
    server.bot_role.revoke("ban_members")

    assert (await audit(room)).missing == ("Send Messages", "Ban Members")


async def test_a_channel_hidden_from_the_bot_is_not_taken_for_private(server, audit):
    server.general.overwrite(server.bot, deny=["view_channel"])

    with pytest.raises(Refused, match="cannot see this channel"):
        await audit(server.general)


async def test_another_servers_room_is_refused(discord, audit):
    with pytest.raises(Refused, match="not in this server"):
        await audit(discord.server().staff_room().thread("review"))
