"""The adapter knows who answers for a message, and whether they moderate."""

import pytest

pytestmark = pytest.mark.usefixtures("adapter")


async def test_a_member_comes_with_roles_and_dates_at_no_call(discord, server, host):
    regular = server.role("Regular")
    alice = server.member("alice", regular)
    discord.calls.clear()

    author = (await host.read(alice.say("hi"))).author

    assert (author.id, author.name, author.kind) == (alice.id, "alice", "user")
    assert (author.roles, author.is_moderator) == ({regular.id, "Regular"}, False)
    assert (author.created_at, author.joined_at) == (discord.time_of(alice.id), alice.joined_at)
    assert discord.calls == []


async def test_moderator_status_follows_promotions_and_demotions(server, host):
    alice = server.member()
    said = [alice.say("member")]
    alice.set_roles(server.moderators)
    said.append(alice.say("promoted"))
    server.moderators.revoke("manage_messages")
    said.append(alice.say("the role lost its right"))

    assert [(await host.read(x)).author.is_moderator for x in said] == [False, True, False]


async def test_the_owner_and_administrators_moderate(server, host):
    admin = server.member("admin", server.role("Admin", "administrator"))

    for member in (server.owner, admin):
        assert (await host.read(member.say("hi"))).author.is_moderator


async def test_a_channels_moderator_moderates_only_there(server, host):
    alice, channel = server.member(), server.channel("hers")
    channel.overwrite(alice, allow=["manage_messages"])

    said = [alice.say("a", channel), alice.say("b", channel.thread("t")), alice.say("c")]

    assert [(await host.read(x)).author.is_moderator for x in said] == [True, True, False]


async def test_installed_bots_and_webhooks_are_told_apart(server, host):
    music = server.member("music", bot=True)

    said = [
        music.say("a"),
        server.member().use_app("b", app=music),
        server.general.webhook_says("c"),
    ]

    assert [(await host.read(x)).author.kind for x in said] == ["bot", "bot", "webhook"]


async def test_the_user_answers_for_their_own_app_with_their_real_roles(server, host):
    moderator = server.moderator()

    author = (await host.read(moderator.use_app("hi"))).author

    assert (author.id, author.kind, author.is_moderator) == (moderator.id, "user", True)
    assert "Moderators" in author.roles


async def test_roles_that_come_with_the_command_need_no_look_up(discord, server, host):
    moderator = server.moderator()
    command = {"id": "1", "type": 2, "name": "say", "user": moderator.user.json()}

    sent = moderator.use_app("hi", interaction={**command, "member": moderator.json(user=False)})

    assert (await host.read(sent)).author.is_moderator
    assert not discord.called("get_member")


async def test_one_look_up_serves_all_of_a_commands_messages(discord, server, host):
    alice = server.member()
    first = alice.use_app("one")
    second = alice.use_app("two", interaction_metadata=first.fields["interaction_metadata"])

    assert (await host.read(second)).author.id == alice.id
    assert len(discord.called("get_member")) == 1


async def test_pressing_the_button_of_somebody_elses_app_brings_no_blame(server, host):
    alice, bob = server.member("alice"), server.member("bob")
    press = {"id": "1", "type": 3, "user": bob.user.json(), "interacted_message_id": "2"}
    press["authorizing_integration_owners"] = {"1": alice.id}

    message = await host.read(bob.use_app("hi", type=19, interaction_metadata=press))

    assert (message.author.id, message.author.name) == (alice.id, "alice")


async def test_leaving_at_once_does_not_hide_an_apps_user(server, host):
    alice = server.member()
    sent = alice.use_app("bye")
    alice.leave()

    author = (await host.read(sent)).author

    assert (author.id, author.is_moderator) == (alice.id, False)


async def test_a_failed_look_up_is_retried_and_holds_up_nobody(discord, server, host):
    discord.throttle("get_member", 60)
    waiting = server.moderator().use_app("hi")
    await discord.until(lambda: discord.called("get_member"))

    await host.read(server.member().say("meanwhile"))
    assert not host.versions(waiting)
    await discord.gateway.synced()
    discord.clock.skip(minutes=2)

    assert (await host.read(waiting)).author.is_moderator


async def test_a_sender_who_cannot_be_looked_up_is_never_guessed_at(discord, server, host, caplog):
    discord.fail("get_member", 403, code=50001)
    unknown = server.moderator().use_app("hi")

    await host.read(server.member().use_app("next in line"))

    assert not host.versions(unknown)
    assert f"{unknown.id} in {server.community} was not judged" in caplog.text
