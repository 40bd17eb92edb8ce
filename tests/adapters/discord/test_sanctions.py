"""Timeouts, kicks and bans, and what stands in their way."""

from datetime import timedelta

import pytest

from modbot import FOREVER, Refused, Restraints

HOUR = timedelta(hours=1)


@pytest.fixture
def alice(server):
    return server.member()


async def test_a_mute_is_set_seen_and_lifted(server, alice, adapter, clock):
    until = clock.now() + HOUR

    assert await adapter.mute(server.community, alice.id, until, "spam") == until
    assert (await adapter.restraints(server.community, alice.id)).muted_until == until
    await adapter.unmute(server.community, alice.id, "", "appeal")

    assert alice.muted_until is None


async def test_a_long_mute_ends_within_28_days_and_says_so(server, alice, adapter, clock):
    end = await adapter.mute(server.community, alice.id, FOREVER, "spam")

    assert end == alice.muted_until
    assert timedelta(days=27, hours=23) < end - clock.now() < timedelta(days=28)


async def test_a_mute_that_is_already_over_clears_no_timeout(server, alice, adapter, clock):
    alice.time_out(by_hand := clock.now() + HOUR)

    await adapter.mute(server.community, alice.id, clock.now() - HOUR, "late")

    assert alice.muted_until == by_hand


@pytest.mark.parametrize(("hours_later", "restored"), [(0, True), (2, False)])
async def test_lifting_a_mute_puts_back_what_is_left_of_an_earlier_timeout(
    server, alice, adapter, clock, hours_later, restored
):
    alice.time_out(by_hand := clock.now() + HOUR)
    memo = (await adapter.restraints(server.community, alice.id)).memo
    await adapter.mute(server.community, alice.id, clock.now() + 24 * HOUR, "spam")
    clock.skip(hours=hours_later)

    await adapter.unmute(server.community, alice.id, memo, "appeal")

    assert alice.timeout == (by_hand if restored else None)


async def test_a_timeout_that_ran_out_needs_no_lifting(discord, server, alice, adapter, clock):
    alice.time_out(clock.now() - HOUR)

    assert await adapter.restraints(server.community, alice.id) == Restraints()
    await adapter.unmute(server.community, alice.id, "", "over")

    assert not discord.called("edit_member")


async def test_a_kick_can_be_repeated(server, alice, adapter):
    for _ in range(2):
        await adapter.require("kick", server.community, alice.id)
        await adapter.kick(server.community, alice.id, "spam")

    assert (alice.present, alice.banned) == (False, False)


async def test_a_ban_purges_nothing_and_lasts_until_it_is_lifted(server, alice, adapter, clock):
    earlier = alice.say("harmless")

    assert await adapter.ban(server.community, alice.id, clock.now() + HOUR, "spam") == FOREVER
    await adapter.unmute(server.community, alice.id, "", "a mute ran out")
    assert await adapter.restraints(server.community, alice.id) == Restraints(
        banned_until=FOREVER, present=False
    )
    assert not earlier.deleted

    for _ in range(2):
        await adapter.unban(server.community, alice.id, "appeal")
    assert await adapter.restraints(server.community, alice.id) == Restraints(present=False)


async def test_somebody_who_left_can_be_banned_but_not_muted(server, alice, adapter):
    alice.leave()

    await adapter.require("ban", server.community, alice.id)
    with pytest.raises(Refused, match="no longer in the server"):
        await adapter.require("mute", server.community, alice.id)


async def refusal(adapter, sanction, member):
    """Return the sentence that both `require` and the sanction itself are refused with."""
    community = member.server.community
    until = () if sanction == "kick" else (FOREVER,)
    with pytest.raises(Refused) as foreseen:
        await adapter.require(sanction, community, member.id)
    with pytest.raises(Refused) as met:
        await getattr(adapter, sanction)(community, member.id, *until, "spam")
    assert str(foreseen.value) == str(met.value)
    return str(met.value)


@pytest.mark.parametrize(
    ("sanction", "right", "name"),
    [
        ("mute", "moderate_members", "Timeout Members"),
        ("kick", "kick_members", "Kick Members"),
        ("ban", "ban_members", "Ban Members"),
    ],
)
async def test_rank_and_rights_are_foreseen(discord, server, alice, adapter, sanction, right, name):
    senior = server.member("senior", server.role("Senior", position=11))
    await discord.gateway.synced()
    assert "drag the bot's role above" in await refusal(adapter, sanction, senior)
    assert "owner" in await refusal(adapter, sanction, server.owner)

    server.bot_role.revoke(right)
    await discord.gateway.synced()
    assert f"lacks the {name} permission" in await refusal(adapter, sanction, alice)


async def test_an_administrator_cannot_be_muted(discord, server, adapter):
    admin = server.member("admin", server.role("Admin", "administrator"))
    await discord.gateway.synced()

    assert "Administrator" in await refusal(adapter, "mute", admin)


async def test_restraints_can_be_asked_without_the_right_to_ban(server, alice, adapter):
    server.bot_role.revoke("ban_members")
    alice.leave()

    assert await adapter.restraints(server.community, alice.id) == Restraints(present=False)


async def test_a_demand_for_two_factor_authentication_is_explained(server, alice, adapter):
    server.requires_two_factor = True

    with pytest.raises(Refused, match="account that owns the bot"):
        await adapter.kick(server.community, alice.id, "spam")


async def test_a_server_without_the_bot_is_refused(alice, adapter):
    with pytest.raises(Refused, match="invite it again"):
        await adapter.kick("discord:404", alice.id, "spam")
