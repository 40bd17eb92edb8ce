"""The report page."""

import asyncio

from modbot.store.statistics import StatisticsQueries
from tests.harness.platforms import BAD


async def test_the_report_is_live_and_of_this_community_alone(dashboard, scene, telegram):
    mod = await (await dashboard.start()).signed_in()
    other = telegram.group("Other")
    other.say(other.member("Eve"), "you are a fucking idiot")
    await scene.bot.settled()
    assert "Cases over time: 0" in (await counted(mod)).text

    await scene.say(scene.ann, BAD)

    text = (await counted(mod, "report?days=7")).text
    assert "Cases over time: 1" in text
    assert "every right that I need" in text
    assert not any(word in text for word in ("Abuse", "Providers", BAD))
    assert (await mod.get("report?days=x")).status == 404


async def test_it_names_the_rights_that_the_bot_lacks(dashboard, scene, telegram):
    scene.group.promote(telegram.bot, ban=False)
    mod = await (await dashboard.start()).signed_in()
    assert "I am missing these rights: Ban users" in (await mod.get("report")).text


async def test_a_long_count_does_not_hold_up_the_page(dashboard, monkeypatch):
    mod = await (await dashboard.start()).signed_in()
    may_end, since, calls = asyncio.Event(), StatisticsQueries.since, []

    async def slowly(*arguments):
        calls.append(arguments)
        await may_end.wait()
        return await since(*arguments)

    monkeypatch.setattr(StatisticsQueries, "since", slowly)
    pages = await asyncio.gather(mod.get("report"), mod.get("report"))
    may_end.set()

    assert all("still counting" in page.text for page in pages)
    assert "Cases over time: 0" in (await counted(mod)).text
    assert len(calls) == 1


async def counted(visitor, path="report"):
    """On a busy machine even a short count can outlast one request."""
    async with asyncio.timeout(10):
        while "still counting" in (page := await visitor.get(path)).text:
            pass
    return page
