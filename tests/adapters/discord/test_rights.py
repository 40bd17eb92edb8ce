"""A member's rights and rank are what Discord says at that moment."""

from datetime import timedelta

import pytest

from modbot import Powers, Unavailable

ALL = {"moderate", "mute", "kick", "ban"}


@pytest.mark.parametrize(
    ("permissions", "rights"),
    [
        ((), set()),
        (("manage_messages",), {"moderate"}),
        (("manage_messages", "moderate_members"), {"moderate", "mute"}),
        (("kick_members",), {"kick"}),
        (("ban_members",), {"ban"}),
        (("manage_guild",), {"configure"}),
        (("administrator",), ALL | {"configure"}),
    ],
)
async def test_each_permission_gives_its_right(adapter, server, permissions, rights):
    member = server.member("alice", server.role("Role", *permissions))

    assert (await adapter.powers(server.community, member.id)).rights == rights


async def test_rank_follows_the_top_role_with_the_owner_above_all(adapter, server):
    older, newer = server.role("Older", position=3), server.role("Newer", position=3)
    ladder = [
        (),
        (newer,),
        (older,),
        (newer, server.moderators),
        (server.role("Top", position=50),),
    ]
    members = [*(server.member("someone", *roles) for roles in ladder), server.owner]

    ranks = [(await adapter.powers(server.community, x.id)).rank for x in members]

    assert ranks == sorted(set(ranks))


async def test_a_demotion_counts_before_the_gateway_tells_of_it(adapter, server):
    moderator = server.moderator()
    assert (await adapter.powers(server.community, moderator.id)).rights == ALL

    server.moderators.rights.clear()

    assert (await adapter.powers(server.community, moderator.id)).rights == set()


async def test_a_timeout_suspends_rights_but_not_rank(adapter, server, clock):
    moderator = server.moderator()
    before = await adapter.powers(server.community, moderator.id)

    moderator.time_out(clock.now() + timedelta(hours=1))
    assert await adapter.powers(server.community, moderator.id) == Powers(rank=before.rank)
    clock.skip(hours=2)
    assert await adapter.powers(server.community, moderator.id) == before


async def test_strangers_and_servers_that_the_bot_has_left_give_nothing(discord, adapter, server):
    other = discord.server()
    other.remove_bot()

    for member in (other.owner.id, "alice", "9" * 30):
        assert await adapter.powers(server.community, member) == Powers()
    assert await adapter.powers(other.community, other.owner.id) == Powers()


async def test_a_failed_look_up_grants_nothing(discord, adapter, server):
    discord.fail("get_member")

    with pytest.raises(Unavailable):
        await adapter.powers(server.community, server.owner.id)
