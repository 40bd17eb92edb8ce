"""Joins, reactions, changed names, and who is still there."""

import pytest

from modbot import Reacted


@pytest.fixture
def next_event(discord, host):
    async def after(act):
        count = len(host.events)
        act()
        await discord.until(lambda: len(host.events) > count)
        return host.events[count]

    return after


async def test_only_members_added_reactions_are_reported(adapter, discord, server, host):
    ann, mod = server.member("ann"), server.moderator()
    sent = ann.say("hello")
    ann.react(sent)
    ann.react(sent, remove=True)
    server.bot.react(sent)
    mod.react(sent)
    await discord.until(lambda: len(host.events) >= 3)
    reactions = [event for event in host.events if isinstance(event, Reacted)]
    assert [(x.member.id, x.member.is_moderator) for x in reactions] == [
        (ann.id, False),
        (mod.id, True),
    ]
    assert {(x.community.id, x.room.id, x.message) for x in reactions} == {
        (server.community, server.general.id, sent.id)
    }


async def test_a_newcomer_is_greeted_where_they_can_read_it(adapter, server, next_event):
    async def room():
        return (await next_event(server.join)).room.id

    welcome = server.channel("welcome")
    assert await room() == server.general.id
    server.greet_in(welcome)
    assert await room() == welcome.id
    server.greet_in(server.staff_room())
    assert await room() == server.general.id
    server.general.overwrite(server.bot_role, deny=["send_messages"])
    assert await room() == welcome.id
    welcome.overwrite(server.bot_role, deny=["view_channel"])
    assert await room() == ""


async def test_a_changed_name_comes_with_the_next_event(adapter, server, next_event):
    ann = server.member("ann")
    sent = ann.say("hello")
    assert (await next_event(lambda: None)).author.name == "ann"
    ann.user.name = "zed"
    assert (await next_event(lambda: ann.say("again"))).author.name == "zed"
    ann.nick = "Support"
    assert (await next_event(lambda: ann.react(sent))).member.name == "Support"


async def test_a_member_who_left_is_not_present(adapter, server):
    ann = server.member("ann")
    assert (await adapter.restraints(server.community, ann.id)).present
    ann.leave()
    assert not (await adapter.restraints(server.community, ann.id)).present
