"""What follows a hit in a ban list, on both platforms."""

from pathlib import Path

import pytest

from tests.standins.telegram.commands import buttons

ON = "features: {banlists: {files: [ids.txt]}}\n"


@pytest.fixture
def listed(place):
    person = place.person("Cy")
    Path("ids.txt").write_text(f"{person.id}\n")
    return person


@pytest.mark.parametrize("config", ["", "gate: always", "extends: strict"])
async def test_a_hit_is_held_under_one_case_and_one_card(place, listed, config):
    await place.run(ON + config)
    await place.join(listed)

    assert not await place.can_write(listed)
    [case], [card] = await place.bot.settled(), place.cards
    assert (case.rule, case.status, case.strikes) == ("ban-lists", "open", 0)
    assert "listed by ids.txt" in card
    assert place.has(listed)


@pytest.mark.parametrize("config", ["gate: off", "extends: relaxed"])
async def test_without_a_gate_it_only_escalates(place, listed, config):
    await place.run(ON + config)
    await place.join(listed)
    await place.join(place.person("Di"))
    assert (await place.can_write(listed), len(place.cards), place.posts) == (True, 1, [])


async def test_shadow_mode_holds_nobody(place, listed):
    await place.run(ON + "mode: shadow")
    await place.join(listed)
    assert await place.can_write(listed)
    assert [case.status for case in await place.bot.cases()] == ["shadow"]


@pytest.mark.parametrize("gate", ["risky", "always"])
async def test_solving_the_sum_leaves_the_card_for_the_moderators(place, listed, gate):
    await place.run(f"{ON}gate: {gate}")
    await place.verify(await place.join(listed))

    assert await place.can_write(listed)
    assert [case.status for case in await place.bot.cases()] == ["open"]
    await place.press("Kick them")
    assert not place.has(listed)


@pytest.mark.parametrize("how", ["appeal", "dismiss"])
async def test_a_wrongly_listed_member_is_let_in_and_not_held_again(place, listed, clock, how):
    await place.run(ON + "gate: risky")
    await place.join(listed)
    if how == "appeal":
        assert "is with the moderators" in await place.appeal(listed)
    await place.press("Accept appeal" if how == "appeal" else "Let them in")
    assert await place.can_write(listed)

    place.leave(listed)
    await place.bot.settled()
    await place.bot.stop()
    clock.skip(days=40)
    await place.run(ON)
    await place.join(listed)
    assert await place.can_write(listed)
    assert [case.is_void for case in await place.bot.cases()] == [True]


async def test_a_confirmed_member_is_removed_again_while_they_are_listed(place, listed):
    await place.run(ON)
    await place.join(listed)
    await place.press("Kick them")
    assert not place.has(await place.join(listed))

    Path("ids.txt").write_text("")
    assert place.has(await place.join(listed))


async def test_a_rule_can_do_something_else(place, listed):
    await place.run(ON + "rules: [{name: ban-lists, when: {label: BanList/File}, do: [ban]}]")
    await place.join(listed)
    [case] = [case for case in await place.bot.cases() if case.rule == "ban-lists"]
    assert (case.did("ban"), place.has(listed)) == (True, False)


async def test_a_held_member_is_not_welcomed_until_let_in(place, listed):
    await place.run("features: {welcome: on, banlists: {files: [ids.txt]}}")
    await place.join(listed)
    assert not any("Welcome" in post for post in place.posts)
    await place.press("Let them in")
    assert any("Welcome" in post for post in place.posts)


async def test_the_prompt_offers_an_appeal(scene, telegram):
    cy = telegram.user("Cy")
    Path("ids.txt").write_text(str(cy.id))
    await scene.start(ON)
    scene.group.join(cy)
    await scene.bot.settled()
    assert list(buttons(scene.group.posts[0])) == ["Verify", "Appeal"]


async def test_somebody_whom_an_administrator_adds_is_only_escalated(scene, telegram):
    cy = telegram.user("Cy")
    Path("ids.txt").write_text(str(cy.id))
    await scene.start(ON)
    scene.group.join(cy, by=scene.mod)
    await scene.bot.settled()
    assert (scene.group.muted_until(cy), len(scene.review.posts)) == (None, 1)
