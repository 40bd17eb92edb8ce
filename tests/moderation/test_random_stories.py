"""Whatever happens, in whatever order, the platform ends up as the decisions say."""

import re
from datetime import timedelta

import pytest

from modbot import FOREVER
from modbot.moderation.actions.sanction_state import SLACK
from modbot.plugins.registry import registered
from tests.harness.model_platform import ModelPlatform
from tests.harness.story import PEOPLE, Story

ROUNDS, STEPS = 4, 10
SANCTIONS_TOLD = {"You are muted": "mute", "You are removed": "kick", "You are banned": "ban"}


def pytest_generate_tests(metafunc):
    metafunc.parametrize("seed", range(metafunc.config.getoption("stories")))


@pytest.mark.usefixtures("dictated")
@pytest.mark.parametrize("style", ["discord", "telegram"])
async def test_all_ends_as_decided_and_as_told(style, seed, clock, start_bot, database):
    platform = ModelPlatform(style, clock, PEOPLE)
    story = Story(f"{style} {seed}", platform, start_bot, database)
    with registered(platform.adapter()):
        await story.start()
        try:
            for _ in range(ROUNDS):
                for _ in range(STEPS):
                    await story.step()
                await until_quiet(story)
                await check_in_force(story)
            for who in PEOPLE:
                await come_back(story, who)
            await until_quiet(story)
            await check_in_force(story)
            for who in PEOPLE:
                assert not await story.challenge(who)
                assert await story.say(who, "hello") is not False
                check_told(story, who)
        finally:
            print(*story.log, sep="\n")
            for case in story.cases.values():
                jobs = [f"{job.id} {job.order.name} {job.status} {job.detail}" for job in case.jobs]
                print(case.id, case.member, case.rule, case.status, jobs)


async def until_quiet(story):
    story.platform.faults.clear()
    story.log.append("all is quiet")
    for _ in range(3):
        story.clock.skip(minutes=6)  # Longer than any wait between tries.
        await story.follow()


async def come_back(story, who):
    """A held member has a way out: their own answer, or a case before the moderators."""
    if not story.platform.people[who].present:
        await story.join(who)
        await story.follow()
    await story.verify(who, right=True)
    if held := await story.challenge(who):
        status = story.cases[held.case_id].status
        assert status in ("open", "confirmed") or not story.platform.people[who].present
        await story.command("mod", f"pardon {held.case_id}")


async def check_in_force(story):
    is_discord, now = story.platform.is_discord, story.clock.now()
    for who, person in story.platform.people.items():
        actual = story.platform.in_force(who)
        ban, mute = story.expected(who, "ban"), story.expected(who, "mute")
        assert is_near(actual.get("ban"), FOREVER if ban and is_discord else ban), who
        if ban or (is_discord and not person.present):
            continue
        if not is_discord and await story.challenge(who):
            assert actual.get("mute") == FOREVER or not person.present, who
        elif (
            is_discord and mute and mute - SLACK > actual.get("mute", FOREVER)
        ):  # It will be renewed.
            assert mute - now > timedelta(days=11), who
        else:
            assert is_near(actual.get("mute"), mute), who


def is_near(one, other):
    return abs(one - other) <= SLACK if one and other else one == other


def check_told(story, who):
    person = story.platform.people[who]
    for place, (card, in_force) in enumerate(person.inbox):
        text = str(card)
        if "only on it is lifted" in text:
            number = int(re.search(r"case (\d+)", card.title)[1])
            others = {x.until for x in story.decided.values() if x.case != number}
            own = [x for x in story.decided.values() if x.case == number and x.until not in others]
            assert all(in_force.get(x.kind) != x.until or x.until == FOREVER for x in own), text
        for words, sanction in SANCTIONS_TOLD.items():
            if words in text:
                number = int(card.buttons[0].command.split()[1])
                later = " ".join(str(each) for each, _ in person.inbox[place + 1 :])
                is_taken_back = re.search(rf"case\W+{number}\b", later)
                assert (sanction, number) in person.suffered or is_taken_back, text
