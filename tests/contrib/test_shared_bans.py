"""The bans that a group of communities shares."""

import asyncio
from datetime import timedelta

import pytest

ON = "features: {banlists: {group: ours}}\n"


async def hits(place, person):
    await place.join(person)
    return [case for case in await place.bot.cases() if case.label == "BanList"]


@pytest.mark.parametrize("act", ["ban", "by hand"])
async def test_a_moderators_ban_is_shared_without_its_evidence(place, act):
    cy = place.person("Cy")
    await place.run(ON)
    await place.in_sister(act, cy)

    [case], [card] = await hits(place, cy), place.cards
    assert (case.community, case.sub_label) == (place.community, "Shared")
    assert not await place.can_write(cy)
    assert "another community" in card
    assert not any(x in f"{card} {case}" for x in ("SECRET", "Sister", place.sister))


@pytest.mark.parametrize("ban", ["ban", "by hand"])
@pytest.mark.parametrize("lift", ["unban", "lift by hand"])
async def test_lifting_it_withdraws_it(place, ban, lift):
    cy = place.person("Cy")
    await place.run(ON)
    await place.in_sister(ban, cy)
    await place.in_sister(lift, cy)
    assert await hits(place, cy) == []


async def test_another_bots_ban_is_not_shared(place):
    cy = place.person("Cy")
    await place.run(ON)
    await place.in_sister("by another bot", cy)
    assert await hits(place, cy) == []


@pytest.mark.parametrize("theirs", ["off", "{group: theirs}"])
async def test_a_community_that_leaves_the_group_takes_its_bans_along(place, theirs):
    cy = place.person("Cy")
    await place.run(ON)
    await place.in_sister("ban", cy)
    await place.bot.stop()
    await place.run(ON, sister=f"{{features: {{banlists: {theirs}}}}}")
    assert await hits(place, cy) == []


async def test_forgetting_a_member_erases_their_shared_ban(place, modbot):
    cy = place.person("Cy")
    await place.run(ON)
    await place.in_sister("ban", cy)
    platform = place.community.partition(":")[0]
    await asyncio.to_thread(modbot, "forget", f"{platform}:{cy.id}")
    assert await hits(place, cy) == []


@pytest.fixture
def is_held_in_sister(scene, telegram):
    async def join(user):
        sister = telegram.group("Sister")
        sister.join(user)
        await scene.bot.settled()
        return bool(sister.muted_until(user))

    return join


async def test_the_policys_ban_is_shared_only_once_confirmed(scene, is_held_in_sister):
    await scene.start(ON + "rules: [{name: x, when: {label: Custom}, do: [ban, escalate]}]")
    await scene.say(scene.ann, "buy examplecoin")
    assert scene.group.banned_until(scene.ann)
    assert not await is_held_in_sister(scene.ann)
    await scene.press(scene.review.posts[0], "Leave it")
    assert await is_held_in_sister(scene.ann)


async def test_an_accepted_appeal_withdraws_it(scene, is_held_in_sister):
    await scene.start(ON)
    await scene.command(scene.mod, "/ban", scene.ann)
    assert await is_held_in_sister(scene.ann)
    await scene.overturn(scene.ann, 1)
    assert not await is_held_in_sister(scene.ann)


async def test_a_ban_by_hand_that_has_run_out_holds_nobody(scene, clock, is_held_in_sister):
    await scene.start(ON)
    await scene.bot.settled()
    scene.group.ban(scene.ann, clock.now() + timedelta(hours=1))
    await scene.bot.settled()
    assert await is_held_in_sister(scene.ann)
    clock.skip(hours=2)
    assert not await is_held_in_sister(scene.ann)
