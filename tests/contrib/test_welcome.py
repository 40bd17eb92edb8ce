"""The `welcome` plugin."""

import pytest

from modbot import Joined, Mention, Room
from modbot.config.plugin_specs import with_defaults
from modbot.testing import ChatRoom, member, message, text_of

ON = "features: {welcome: on}\n"


def greetings(place):
    return [post for post in place.posts if post.startswith("Welcome")]


async def test_all_three_plugins_are_off_by_default(place):
    await place.run("gate: off")
    await place.join(place.person("Cy"))
    assert place.posts == []
    assert not place.bot._bot.parts.communities.config.features


@pytest.mark.parametrize("name", ["welcome", "notes"])
def test_it_gets_the_limits_of_any_plugin(name):
    assert not with_defaults("feature", name).is_built_in
    assert with_defaults("detector", "flood").is_built_in


async def test_a_newcomer_is_greeted_once_and_only_past_the_gate(place):
    await place.run(ON + "gate: always")
    cy = await place.join(place.person("Cy"))
    assert greetings(place) == []
    await place.verify(cy)
    assert await place.can_write(cy)
    assert len(greetings(place)) == 1


@pytest.mark.parametrize("gate", ["off", "always"])
async def test_nobody_is_greeted_in_a_raid_and_greeting_resumes_after_it(place, clock, gate):
    await place.run(f"{ON}gate: {gate}\ndetectors: {{surge: {{joins: 3}}}}")
    raiders = [place.person(f"Raider {number}") for number in range(5)]
    for raider in raiders[:3]:
        place.enter(raider)
    await place.bot.settled()
    before = len(greetings(place))
    for raider in raiders[3:]:
        place.enter(raider)
    await place.bot.settled()
    if gate == "always":
        await place.verify(raiders[-1])
    assert len(greetings(place)) == before <= 2

    clock.skip(hours=1)
    late = await place.join(place.person("Cy"))
    if gate == "always":
        await place.verify(late)
    assert len(greetings(place)) == before + 1


async def test_a_greeting_that_still_waits_when_a_raid_begins_is_dropped(scene, clock):
    await scene.start(ON + "gate: off\ndetectors: {surge: {joins: 3}}")
    scene.bot.platforms.adapters["telegram"].post_interval = 10
    for name in ("Cy", "Di", "Ed"):
        scene.group.join(scene.telegram.user(name))
        await scene.bot.settled()
    clock.skip(minutes=1)
    await scene.bot.settled()
    assert [post["text"] for post in scene.group.posts] == ["Welcome, Cy!"]


async def test_the_text_and_the_room_can_be_set():
    config = "features: {welcome: {text: 'Hi {member} in {community} {x}, see @admin', room: 7}}"
    async with ChatRoom(config) as room:
        await room.join("cy")
        [card] = room.cards("7")
    assert text_of(card) == f"Hi cy in {message('').community.name} {{x}}, see @\u200badmin"
    assert [x.member for x in card.lines[0] if isinstance(x, Mention)] == ["cy"]


async def test_it_greets_in_the_communitys_language_and_leaves_out_bots():
    async with ChatRoom(ON + "language: ru") as room:
        await room.join(member("helper", kind="bot"))
        await room.join("cy")
        assert [text_of(card) for card in room.cards()] == ["Добро пожаловать, cy!"]


async def test_without_a_room_the_operator_is_told_what_to_set(caplog):
    async with ChatRoom(ON) as room:
        where = message("").community
        await room.send(
            Joined(community=where, member=member(), at=room.clock.now(), room=Room(id=""))
        )
    assert "has no room that shows joins, so set `room`" in caplog.text
