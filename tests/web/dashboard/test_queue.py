"""Deciding reviews, appeals and holds."""

import asyncio

import pytest

from tests.harness.databases import on_both_engines
from tests.harness.platforms import BAD
from tests.harness.verdicts import DICTATED
from tests.standins.telegram.commands import buttons

pytestmark = pytest.mark.usefixtures("dictated")

DOUBTS = ["Abuse/Insult 60 you oaf", "Porn/Mention 55 on the beach", "Abuse/Hate 65 those people"]


@pytest.fixture
async def mod(dashboard):
    await dashboard.start(DICTATED)
    return await dashboard.signed_in()


async def shown(visitor):
    """What each of the queue's tick boxes stands for."""
    return list(dict.fromkeys((await visitor.get("queue")).values("shown")))


async def statuses(scene):
    return [case.status for case in await scene.bot.settled()]


@on_both_engines
async def test_several_are_decided_at_once_for_one_strike_a_member(scene, mod):
    for text in DOUBTS:
        await scene.say(scene.ann, text)
    await scene.say(scene.bob, DOUBTS[0])
    entries = await shown(mod)
    assert len(entries) == 2

    page = await mod.post("queue", ruling="confirm", shown=entries)

    assert page.notices == [f"Case {n} is confirmed." for n in (1, 2, 3, 4)]
    assert [case.strikes for case in await scene.bot.settled()] == [0, 0, 1, 1]
    assert [buttons(card) for card in scene.review.posts] == [{}, {}]
    assert "Nothing is waiting" in page.text
    assert (await mod.get("queue")).notices == []


async def test_only_what_was_shown_is_decided(scene, mod):
    await scene.say(scene.ann, DOUBTS[0])
    await scene.say(scene.bob, DOUBTS[1])
    entries = await shown(mod)
    scene.group.edit(scene.last, "Abuse/Hate 70 something else")
    await scene.say(scene.ann, DOUBTS[2])

    page = await mod.post("queue", ruling="dismiss", shown=entries)

    assert "Case 2 has changed since you saw it" in page.notices[0]
    assert await statuses(scene) == ["dismissed", "open", "open"]


async def test_two_deciders_decide_once(dashboard, scene, mod):
    await scene.say(scene.ann, DOUBTS[0])
    other, entries = await dashboard.signed_in(), await shown(mod)
    pages = await asyncio.gather(
        *(each.post("queue", ruling="confirm", shown=entries) for each in (mod, other))
    )
    told = sorted(notice for page in pages for notice in page.notices)
    assert told == ["Case 1 has been decided already.", "Case 1 is confirmed."]
    await scene.bot.settled()
    assert len(scene.group.posts) == 1


async def test_self_harm_has_only_seen_and_an_appeal_only_its_own_answers(scene, mod):
    await scene.say(scene.ann, BAD)
    await scene.privately(scene.ann, "/appeal 1 it was a quote")
    await scene.say(scene.bob, "SelfHarm/Intent 80 no more")
    page, entries = await mod.get("queue"), await shown(mod)
    assert set(page.values("ruling")) == {"seen", "accept", "reject"}
    assert "it was a quote" in page.text

    refused = await mod.post("queue", ruling="confirm", shown=entries)
    assert ["does not fit" in notice for notice in refused.notices] == [True, True]
    await mod.post("queue", ruling="seen", shown=entries)
    await mod.post("queue", ruling="accept", shown=entries, note="sorry")

    assert await statuses(scene) == ["overturned", "seen"]
    assert "sorry" in str(scene.telegram.inboxes[scene.ann])


async def test_a_held_newcomer_is_let_in(dashboard, scene):
    await dashboard.start("gate: always")
    scene.group.join(new := scene.telegram.user("New"))
    await scene.bot.settled()
    assert scene.group.muted_until(new)
    mod = await dashboard.signed_in()
    await mod.post("queue", ruling="dismiss", shown=await shown(mod))
    await scene.bot.settled()
    assert not scene.group.muted_until(new)


async def test_nobody_decides_their_own_case_or_beyond_their_rights(dashboard, scene, mod):
    await scene.say(scene.ann, DOUBTS[0])
    await scene.say(scene.bob, DOUBTS[1])
    entries = await shown(mod)
    scene.group.promote(scene.ann, ban=False)
    ann = await dashboard.signed_in(scene.ann)
    assert await shown(ann) == entries[1:]

    own, ban = (await ann.post("queue", ruling="spam", shown=entries)).notices

    assert own == "Not decided: 1. Another moderator has to decide your own case."
    assert "no right to: ban" in ban
    assert await statuses(scene) == ["open", "open"]
    await mod.post("queue", ruling="spam", shown=entries[1])
    await scene.bot.settled()
    assert scene.group.banned_until(scene.bob)


async def test_a_form_without_cases_or_with_nonsense_says_so(mod):
    assert "Nothing was selected" in (await mod.post("queue", ruling="confirm")).text
    assert (await mod.post("queue", ruling="confirm", shown="1")).status == 400
