"""Mutes, kicks, bans and their reversals."""

from datetime import timedelta

import pytest

from modbot import FOREVER, Refused, Restraints

HOUR, DAY = timedelta(hours=1), timedelta(days=1)


@pytest.fixture
def ann(group):
    return group.member("Ann")


@pytest.fixture
def target(group, ann):
    return group.community, str(ann.id)


@pytest.fixture
def now(clock):
    return clock.now().replace(microsecond=0)


async def test_a_mute_takes_every_permission_and_lifting_it_returns_them(
    group, ann, target, adapter, now
):
    assert await adapter.restraints(*target) == Restraints()
    await adapter.require("mute", *target)

    end = await adapter.mute(*target, now + HOUR, "spam")
    assert end == now + HOUR == group.muted_until(ann)
    assert (await adapter.restraints(*target)).muted_until == end

    await adapter.unmute(*target, "", "appeal")
    assert group.standing(ann)["status"] == "member"


@pytest.mark.parametrize("sanction", ["mute", "ban"])
@pytest.mark.parametrize("length", [-HOUR, timedelta(seconds=10), HOUR, 400 * DAY])
async def test_no_timed_sanction_becomes_permanent(
    group, ann, target, adapter, now, sanction, length
):
    end = await getattr(adapter, sanction)(*target, now + length, "spam")

    assert end == (group.muted_until(ann) or group.banned_until(ann))
    assert now < end < now + 366 * DAY


@pytest.mark.parametrize("sanction", ["mute", "ban"])
async def test_a_sanction_without_end_has_none(target, adapter, sanction):
    assert await getattr(adapter, sanction)(*target, FOREVER, "spam") == FOREVER

    restraints = await adapter.restraints(*target)
    assert (restraints.muted_until if sanction == "mute" else restraints.banned_until) == FOREVER


@pytest.mark.parametrize("waited", [0, 2], ids=["lifted early", "ran out"])
async def test_an_earlier_restriction_comes_back(group, ann, target, adapter, clock, now, waited):
    group.restrict(ann, {"can_send_photos", "can_send_messages"}, now + DAY)
    before = await adapter.restraints(*target)
    assert before.muted_until is None

    await adapter.mute(*target, now + HOUR, "spam")
    clock.skip(hours=waited)
    await adapter.unmute(*target, before.memo, "over")

    assert group.denied(ann) == {"can_send_photos", "can_send_messages"}
    assert group.restricted_until(ann) == now + DAY


async def test_an_earlier_restriction_that_ran_out_stays_gone(
    group, ann, target, adapter, clock, now
):
    group.restrict(ann, {"can_send_photos"}, now + HOUR)
    memo = (await adapter.restraints(*target)).memo
    await adapter.mute(*target, now + DAY, "spam")

    clock.skip(hours=2)
    await adapter.unmute(*target, memo, "appeal")

    assert group.standing(ann)["status"] == "member"


@pytest.mark.parametrize(
    "decision",
    [
        lambda group, ann: group.ban(ann),
        lambda group, ann: group.promote(ann),
        lambda group, ann: group.restrict(ann, {"can_send_polls"}),
    ],
    ids=["ban", "promotion", "other restriction"],
)
async def test_lifting_a_mute_keeps_a_moderators_later_decision(
    group, ann, target, adapter, now, decision
):
    group.restrict(ann, {"can_send_photos"})
    memo = (await adapter.restraints(*target)).memo
    await adapter.mute(*target, now + HOUR, "spam")
    decision(group, ann)
    decided = group.standing(ann)

    await adapter.unmute(*target, memo, "over")

    assert group.standing(ann) == decided


async def test_a_kicked_member_may_return_and_a_banned_one_stays_banned(
    group, ann, target, adapter
):
    await adapter.kick(*target, "spam")
    assert group.standing(ann)["status"] == "left"

    group.ban(ann)
    await adapter.kick(*target, "spam")
    assert group.banned_until(ann) == FOREVER


async def test_unbanning_ends_a_ban_and_removes_nobody(group, ann, target, adapter):
    await adapter.unban(*target, "appeal")
    assert group.has(ann)

    group.ban(ann)
    await adapter.unban(*target, "appeal")
    assert group.banned_until(ann) is None


async def test_a_channel_is_muted_and_banned_as_a_sender(telegram, group, adapter, now):
    shop = telegram.channel("Shop")
    target = group.community, str(shop.id)
    assert await adapter.restraints(*target) == Restraints()

    assert await adapter.mute(*target, now + HOUR, "spam") == FOREVER
    assert group.banned_channels == {shop.id}
    await adapter.unmute(*target, "", "over")
    assert group.banned_channels == set()

    assert await adapter.ban(*target, now + HOUR, "spam") == FOREVER
    assert group.banned_channels == {shop.id}
    with pytest.raises(Refused, match="cannot be kicked"):
        await adapter.require("kick", *target)


@pytest.mark.parametrize("obstacle", ["Ban users", "dismiss them as admin", "basic group"])
async def test_a_doomed_mute_is_foreseen_in_the_words_that_refuse_it(
    telegram, adapter, now, obstacle
):
    group = telegram.group(basic=obstacle == "basic group")
    ann = group.member()
    group.promote(telegram.bot, ban=obstacle != "Ban users")
    if obstacle == "dismiss them as admin":
        group.promote(ann, delete=False)

    with pytest.raises(Refused, match=obstacle) as foreseen:
        await adapter.require("mute", group.community, str(ann.id))
    with pytest.raises(Refused) as refused:
        await adapter.mute(group.community, str(ann.id), now + HOUR, "spam")

    assert str(foreseen.value) == str(refused.value)


async def test_a_basic_group_can_only_remove_people(telegram, adapter, now):
    group = telegram.group(basic=True)
    ann, bob = group.member("Ann"), group.member("Bob")

    await adapter.kick(group.community, str(ann.id), "spam")
    assert await adapter.ban(group.community, str(bob.id), now + HOUR, "spam") == FOREVER
    await adapter.unban(group.community, str(bob.id), "over")

    assert (group.has(ann), group.has(bob)) == (False, False)


async def test_a_mute_follows_the_group_to_its_new_id(telegram, adapter, now):
    old = telegram.group(basic=True)
    ann = old.member()
    new = old.upgrade(announce=False)

    await adapter.require("mute", old.community, str(ann.id))
    await adapter.mute(old.community, str(ann.id), now + HOUR, "spam")

    assert new.muted_until(ann) == now + HOUR


async def test_a_stranger_is_under_no_restraint(group, adapter):
    assert await adapter.restraints(group.community, "999") == Restraints(present=False)
