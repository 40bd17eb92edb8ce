"""Who gets to a page, and what every answer carries."""

import pytest

from modbot.web.dashboard.authorizer import MOST_CHANGES
from modbot.web.dashboard.pages.registry import PAGES
from tests.harness.platforms import BAD


@pytest.fixture
async def mod(dashboard, scene):
    await dashboard.start()
    await scene.say(scene.ann, BAD)
    return await dashboard.signed_in()


def path_of(page):
    return page.path.replace("{number:[0-9]{1,9}}", "1")


async def test_no_page_serves_a_stranger_or_a_member(dashboard, scene, mod):
    for visitor, status in (dashboard.visitor(), 401), (await dashboard.signed_in(scene.bob), 404):
        for page in PAGES:
            answer = await (visitor.get if page.method == "GET" else visitor.post)(path_of(page))
            assert (page.path, answer.status) == (page.path, status)


async def test_no_form_works_without_its_token_and_its_origin(dashboard, scene, mod):
    another = (await dashboard.signed_in()).form_token
    wrong = [{"form_token": token} for token in ("", "é", another)]
    wrong += [{"headers": x} for x in ({}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"})]
    forms = [path_of(page) for page in PAGES if page.method == "POST"]
    for path in [*forms, f"{dashboard.root}sign-out"]:
        for fields in wrong:
            assert (await mod.post(path, **fields)).status == 403
    assert (await scene.case(1)).status == "actioned"


async def test_a_demoted_moderator_changes_nothing_at_once_and_reads_nothing_in_a_minute(
    dashboard, scene, mod, clock
):
    scene.group.promote(scene.bob)
    reader = await dashboard.signed_in(scene.bob)
    scene.group.demote(scene.mod)
    scene.group.demote(scene.bob)
    assert (await mod.post("cases/1/pardon")).status == 404
    assert (await mod.get("cases/1")).status == 404
    clock.skip(seconds=60)
    assert (await reader.get("cases/1")).status == 404
    assert (await scene.case(1)).status == "actioned"


async def test_a_failed_look_up_grants_nothing(scene, mod):
    scene.telegram.fail("getChatAdministrators", (502, "Bad Gateway"), times=20)
    assert (await mod.post("cases/1/pardon")).status == 503
    assert (await mod.get("cases/1")).status == 503
    assert (await scene.case(1)).status == "actioned"


async def test_what_belongs_to_another_community_looks_like_nothing(dashboard, scene, mod):
    other = scene.telegram.group("Chess")
    other.say(other.member("Zed"), BAD)
    theirs = (await scene.bot.settled())[1]
    nothing = await mod.get("cases/99")
    paths = [f"../{other.community}/cases/2", "../telegram:-5/queue", "../nowhere/queue"]
    for path in ["cases/2", f"cases/member?id={theirs.member}", *paths]:
        answer = await mod.get(path)
        assert (answer.status, answer.html) == (404, nothing.html)
    assert (await mod.post("cases/2/pardon")).status == 404
    answer = await mod.post("queue", ruling="dismiss", shown=f"2:{theirs.revision}")
    assert answer.notices == ["There is no case 2 in a community that you moderate."]
    assert "Zed" not in (await mod.get("cases")).text


async def test_every_answer_is_private_and_only_the_right_host_gets_one(mod):
    foreign = await mod.get("queue", headers={"Host": "other.example"})
    assert foreign.status == 421
    for answer in (await mod.get("queue"), await mod.get("nothing"), foreign):
        assert answer.headers["Cache-Control"] == "no-store"
        assert answer.headers["Referrer-Policy"] == "strict-origin"
        assert answer.headers["Content-Security-Policy"].startswith("default-src 'none'; ")
        assert "unsafe" not in answer.headers["Content-Security-Policy"]


async def test_changes_are_limited_by_the_minute(mod, clock):
    answers = [await mod.post("queue", ruling="?") for _ in range(MOST_CHANGES + 1)]
    assert [answer.status for answer in answers[-2:]] == [400, 429]
    clock.skip(seconds=60)
    assert (await mod.post("cases/1/pardon")).notices == ["Case 1 is pardoned."]
