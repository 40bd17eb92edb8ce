"""The list of cases, and a member's record."""

import asyncio
import html
import re

import pytest

from modbot.web.dashboard.pages import cases
from tests.harness.databases import on_both_engines
from tests.harness.platforms import BAD
from tests.harness.verdicts import DICTATED

pytestmark = pytest.mark.usefixtures("dictated")


def listed(page):
    return [int(n) for n in re.findall(r'role="rowheader"><a href=".*?/(\d+)"', page.html)]


def older(page):
    found = re.search(r'rel="next" href="(.*?)"', page.html)
    return found and html.unescape(found[1])


@on_both_engines
async def test_cases_are_filtered_and_paged_while_new_ones_come(dashboard, scene, monkeypatch):
    monkeypatch.setattr(cases, "PAGE_SIZE", 2)
    await dashboard.start(DICTATED)
    for member in (scene.ann, scene.bob):
        await scene.say(member, BAD)
        await scene.say(member, "Abuse/Insult 60 you oaf")
    mod = await dashboard.signed_in()
    first = await mod.get("cases")
    await scene.say(scene.ann, f"{BAD} now")
    second = await mod.get(older(first))
    assert (listed(first), listed(second), older(second)) == ([4, 3], [2, 1], None)
    expected = {
        "status=open": [4, 2],
        "reason=rule:blocklist": [5, 3],
        "reason=label:Abuse&status=actioned": [],
        f"member={scene.ann.id}&reason=label:Custom&status=actioned": [5, 1],
        f"until={(await scene.case(5)).created_at:%Y-%m-%d}": [5, 4],
        "until=2020-01-01": [],
        "member=%00'": [],
    }
    assert {query: listed(await mod.get(f"cases?{query}")) for query in expected} == expected
    assert listed(await mod.get(older(await mod.get("cases?reason=rule:blocklist")))) == [1]
    for query in ("until=soon", "until=9999-12-31", "status=x", "reason=x", "after=1_99999999999"):
        page = await mod.get(f"cases?{query}")
        assert (page.status, "could not read that filter" in page.text) == (400, True)


async def test_a_sanction_sent_twice_happens_once_and_can_be_pardoned(dashboard, scene):
    await dashboard.start()
    await scene.say(scene.ann, BAD)
    mod = await dashboard.signed_in()
    record = await mod.get(f"cases/member?id={scene.ann.id}")
    assert "Strikes: 1" in record.text
    form = {"id": scene.ann.id, "request": record.values("request"), "length": "1d"}

    await asyncio.gather(*(mod.post("cases/member", action="mute", **form) for _ in range(2)))

    _, mute = await scene.bot.settled()
    assert mute.made_by.name == "Mod"
    assert (scene.group.muted_until(scene.ann) - mute.created_at).total_seconds() > 86_000
    assert "muted: 1 day" in (await mod.post("cases/2/pardon", back="member")).text
    await scene.bot.settled()
    assert not scene.group.muted_until(scene.ann)
    scene.group.promote(scene.mod, ban=False)
    assert "no right to: ban" in (await mod.post("cases/member", action="ban", **form)).text


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
async def test_what_members_wrote_stays_text_on_every_page(dashboard, scene, language):
    await dashboard.start(f"{DICTATED}language: {language}")
    eve = scene.group.member('"><img src=x>')
    await scene.say(eve, "Abuse/Insult 60 <img src=x> https://spam.example {{ 7*7 }}")
    mod = await dashboard.signed_in()
    for path in ("queue", "cases", "cases/1", f"cases/member?id={eve.id}"):
        page = await mod.get(path)
        assert f'<html lang="{language}">' in page.html
        assert "<img src=x> https://spam.example {{ 7*7 }}" in page.text
        assert "<img" not in page.html
        assert 'href="https://spam' not in page.html


async def test_the_list_tells_that_a_case_waits_for_its_appeal(dashboard, scene):
    mod = await (await dashboard.start()).signed_in()
    await scene.say(scene.ann, BAD)
    await scene.privately(scene.ann, "/appeal a mistake")
    assert "appealed" in (await mod.get("cases")).text
    await scene.decide("/appeals reject 1")
    assert "appealed" not in (await mod.get("cases")).text
