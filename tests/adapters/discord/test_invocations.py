"""Slash commands and menu choices become invocations, with the right caller, place and target."""

import pytest

pytestmark = pytest.mark.usefixtures("adapter")


async def test_a_command_says_who_asked_where_and_for_what(server, host):
    moderator, alice = server.moderator(), server.member("alice")
    moderator.user.locale = "ru"

    use = await moderator.command("warn", member=alice, reason="be kind")

    [got] = host.invocations
    assert (got.id, got.platform, got.command, got.language) == (use.id, "discord", "warn", "ru")
    assert (got.caller.id, got.caller.is_moderator) == (moderator.id, True)
    assert (got.community.id, got.room.id) == (server.community, server.general.id)
    assert got.options == {"member": alice.id, "reason": "be kind"}
    assert got.names == {alice.id: "alice"}
    assert (got.discreet, use.private, use.text) == (True, True, "Done")


async def test_numbers_and_choices_arrive_as_text(server, host):
    await server.moderator().command("queue", decision="confirm", case=12)

    assert host.invocations[0].options == {"decision": "confirm", "case": "12"}


async def test_somebody_who_has_left_can_use_their_own_install_in_private(server, host):
    alice = server.member()
    alice.leave()
    alice.user.installed_bot = True

    await alice.user.command("appeal", reason="sorry")

    [got] = host.invocations
    assert (got.caller.id, got.community, got.room) == (alice.id, None, None)


async def test_a_server_without_the_bot_is_no_community(discord, host):
    other = discord.server()
    other.remove_bot()
    other.owner.user.installed_bot = True

    await other.owner.command("appeal")

    [got] = host.invocations
    assert (got.community, got.caller.is_moderator) == (None, False)


async def test_a_command_works_in_a_thread_that_the_bot_was_never_told_of(server, host):
    thread = server.general.thread("aside", announced=False, private=True)

    await server.member().command("appeal", at=thread)

    assert host.invocations[0].room.scopes == (thread.id, server.general.id)


async def test_the_menu_gives_the_message_as_moderation_read_it(server, host):
    said = server.moderator().say("[see](https://bad.example/x)")

    await server.member().choose("Report", said)

    [got] = host.invocations
    assert (got.command, got.target) == ("report", await host.read(said))


@pytest.mark.parametrize("form", ["{0.url}", " <{0.url}> ", "{0.id}", "{0.channel.id}-{0.id}"])
async def test_a_link_or_an_id_gives_the_message(server, host, form):
    said = server.member("bob", server.role("Regular")).say("hello")

    await server.member().command("report", message=form.format(said))

    assert host.invocations[0].target == await host.read(said)


async def test_a_message_out_of_the_callers_reach_is_not_found(discord, server, host):
    alice, other, unreadable = server.member(), discord.server(), server.channel("no-history")
    unreadable.overwrite(alice, deny=["read_message_history"])
    foreign = other.member(alice.user).say("elsewhere")
    foreign_thread = other.owner.say("elsewhere", other.general.thread("aside"))
    hidden = [server.staff_room(), unreadable, server.general.thread("staff", private=True)]
    references = [
        *(server.owner.say("secret", channel).url for channel in hidden),
        *(x.url.replace(other.id, server.id) for x in (foreign, foreign_thread)),
        foreign.url,
        foreign.id,
        alice.say("joined", type=7).url,
        "that one",
        "9" * 500,
    ]

    for reference in references:
        await alice.command("report", message=reference)

    assert [got.target for got in host.invocations] == [None] * len(references)


async def test_a_private_threads_message_is_found_from_inside_or_by_its_managers(server, host):
    thread = server.general.thread("staff", private=True)
    said = server.owner.say("secret", thread)

    await server.member().command("report", message=said.url, at=thread)
    await server.moderator().command("report", message=said.url)

    assert [got.target.id for got in host.invocations] == [said.id, said.id]


async def test_a_permission_that_the_bot_lacks_for_the_look_up_is_named(server, host):
    server.general.overwrite(server.bot, deny=["read_message_history"])

    use = await server.member().command("report", message=server.owner.say("hi").url)

    assert "Read Message History" in use.text
    assert host.invocations == []


async def test_servers_are_reported_at_the_start_and_on_joining(discord, server, host):
    other = discord.server("Go club")

    await discord.until(lambda: len(host.entered) == 2)

    found = [(x.community.id, x.community.name) for x in host.entered]
    assert found == [(server.community, server.name), (other.community, "Go club")]
