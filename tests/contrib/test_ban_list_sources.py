"""CAS, lols, files and addresses: what each is sent, and what follows when it is down."""

import secrets
from pathlib import Path

import pytest

from modbot.errors import InputError
from modbot.testing import ChatRoom, text_of
from tests.standins.ban_lists import CasStandIn, IdListStandIn, LolsStandIn

KEY = "hunter2"


@pytest.fixture
async def lists():
    async with CasStandIn() as cas, LolsStandIn() as lols, IdListStandIn() as url:
        yield {"CAS": cas, "lols": lols, "URL": url}


@pytest.fixture
def config(lists):
    # Each test has its own address, since fetched lists are held for the whole process.
    url = f"{lists['URL'].url}?key={KEY}{secrets.token_hex(4)}"
    return f"""
features:
  banlists:
    cas: on
    lols: on
    cas_url: {lists["CAS"].url}
    lols_url: {lists["lols"].url}
    urls: ["{url}"]
    timeout: 1s
"""


@pytest.fixture
def is_held(scene, telegram, lists, clock):
    async def join(*listed_in):
        user = telegram.user("Cy")
        for name in listed_in:
            lists[name].listed.add(str(user.id))
        clock.skip(seconds=15)
        scene.group.join(user)
        await scene.bot.settled()
        return bool(scene.group.muted_until(user))

    return join


@pytest.mark.parametrize("name", ["CAS", "lols", "URL"])
async def test_each_list_holds_only_those_in_it(scene, config, is_held, name):
    await scene.start(config)
    assert [await is_held(name), await is_held()] == [True, False]
    assert [case.sub_label for case in await scene.bot.cases()] == [name]
    assert KEY not in scene.review.posts[0]["text"]


async def test_the_services_get_a_telegram_id_once_and_nothing_else(place, config, lists):
    await place.run(config)
    cy = str((await place.join(place.person("Cy"))).id)
    times = place.community.startswith("telegram")
    assert [call.params for call in lists["CAS"].calls] == [{"user_id": cy}] * times
    assert [call.params for call in lists["lols"].calls] == [{"id": cy}] * times
    assert [list(call.params) for call in lists["URL"].calls] == [["key"]]


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b'{"ok": true, "banned": true}', 502, "it answered with status 502"),
        (b"<html>\n<p>Just a moment</p>\n</html>", 200, "it"),
        (b'{"ok": "true", "banned": true}', 200, "it"),
        (b"[true]", 200, "it"),
        (None, None, "the call failed"),
    ],
)
async def test_lists_that_are_down_hold_nobody_and_the_operator_is_told(
    scene, config, lists, is_held, caplog, body, status, cause
):
    await scene.start(config)
    for each in lists.values():
        each.send(body, status) if body else each.hang_up()
    assert not await is_held(*lists)
    for name in ("CAS", "lols", "127.0.0.1 (URL 1)"):
        assert f"The list {name} is down, so it holds nobody: {cause}" in caplog.text
    assert KEY not in caplog.text

    lists["CAS"].recover()
    assert await is_held("CAS")


async def test_a_list_that_hangs_rests_and_the_others_go_on(
    scene, config, lists, is_held, clock, caplog
):
    await scene.start(config)
    lists["CAS"].hang(times=1)
    assert [await is_held("lols"), await is_held("CAS")] == [True, False]
    assert len(lists["CAS"].calls) == 1
    assert "CAS is down, so it holds nobody: it did not answer in time" in caplog.text
    clock.skip(minutes=1)
    assert await is_held("CAS")


async def test_an_address_is_fetched_hourly_and_an_old_copy_holds_nobody(config, lists):
    lists["URL"].listed = {"ann", "bob", "cy"}
    async with ChatRoom(config) as room:
        await room.join("ann")
        await room.join("bob")
        assert len(lists["URL"].calls) == 1
        lists["URL"].send(status=503)
        await room.skip(hours=1)
        await room.join("cy")
        assert [case.member for case in await room.cases()] == ["ann", "bob"]


async def test_a_file_takes_comments_and_platforms_and_its_faults_are_told(caplog):
    async with ChatRoom("features: {banlists: {files: [ids.txt]}}") as room:
        await room.join("ann")
        assert "ids.txt is down, so it holds nobody: it cannot be read" in caplog.text
        text = "\ufeffbob # spam\r\n\nmemory:cy\ndiscord:di\nnot an id\n# ed"
        Path("ids.txt").write_text(text, encoding="utf-8")
        for name in ("bob", "cy", "di", "ed"):
            await room.join(name)
        assert [case.member for case in await room.cases()] == ["bob", "cy"]
    assert "ids.txt has lines that are no id, first line 5" in caplog.text


@pytest.mark.parametrize(
    ("settings", "named"),
    [("cas: on", ["CAS"]), ("cas: on, lols: on", ["CAS", "lols"]), ("group: ours", ["linked"])],
)
async def test_privacy_says_who_gets_ids(settings, named):
    async with ChatRoom(f"features: {{banlists: {{{settings}}}}}") as room:
        said = text_of(*await room.command("/privacy"))
    assert [word for word in ("CAS", "lols", "linked") if word in said] == named


async def test_it_must_be_given_a_list():
    with pytest.raises(InputError, match="name a list to check"):
        await ChatRoom("features: {banlists: on}").__aenter__()
