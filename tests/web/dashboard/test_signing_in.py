"""Links, sessions and cookies."""

import asyncio
import logging
import re

import pytest
from yarl import URL

from modbot.web.dashboard.sign_in import MOST_WRONG_LINKS
from tests.harness.databases import on_both_engines
from tests.harness.platforms import BAD
from tests.harness.ports import free_port


def link_in(card):
    [entity] = card["entities"]
    return entity["url"]


@on_both_engines
async def test_opening_a_link_spends_nothing_and_its_button_works_once(dashboard):
    await dashboard.start()
    link, visitors = await dashboard.link(), [dashboard.visitor(), dashboard.visitor()]
    for visitor in visitors:
        assert "signs you in as Mod" in (await visitor.get(link)).text
        assert (await visitor.get("queue")).status == 401
    answers = await asyncio.gather(*(visitor.sign_in(link) for visitor in visitors))
    assert sorted(answer.status for answer in answers) == [200, 410]


@pytest.mark.parametrize("where", ["group", "review", "private"])
async def test_the_command_sends_its_link_only_in_private(dashboard, scene, where):
    await dashboard.start()
    await scene.privately(scene.mod, "/start")
    if where == "private":
        await scene.privately(scene.mod, "/dashboard")
    else:
        await scene.command(scene.mod, "/dashboard", room=getattr(scene, where))
    page = await dashboard.visitor().sign_in(link_in(scene.telegram.inboxes[scene.mod][-1]))
    assert str(page.url) == dashboard.url("queue")
    assert "token" not in str([*scene.group.posts, *scene.review.posts])


async def test_a_member_gets_no_link(dashboard, scene):
    await dashboard.start()
    assert "no community that you moderate" in await scene.privately(scene.ann, "/dashboard")
    assert "Only this community's moderators" in await scene.command(scene.ann, "/dashboard")


async def test_on_discord_only_the_caller_sees_the_link(dashboard, server, on_discord):
    mod, dashboard.root = server.moderator(), f"http://127.0.0.1:{(port := free_port())}/"
    await on_discord(f"dashboard: {{port: {port}}}")
    reply = await mod.command("dashboard")
    link = re.search(r"http://[\w.:/?=-]+", reply.text)[0]
    assert reply.private
    assert (await dashboard.visitor().sign_in(link)).url.path == f"/c/{server.community}/queue"


async def test_without_the_key_both_commands_say_so(scene, modbot):
    await scene.start()
    assert "has not turned the dashboard on" in await scene.decide("/dashboard")
    result = await asyncio.to_thread(modbot, "dashboard-link")
    assert (result.code, result.out) == (2, "")
    assert "`dashboard` is not set" in result.err


async def test_the_operator_signs_in_beside_the_bot_and_is_named_in_the_case(
    dashboard, scene, modbot
):
    await dashboard.start()
    await scene.say(scene.ann, BAD)
    operator = dashboard.visitor()
    await operator.sign_in((await asyncio.to_thread(modbot, "dashboard-link")).out.strip())
    assert "Decided by Operator" in (await operator.post("cases/1/pardon")).text
    assert (await scene.case(1)).decided_by.moderator == "operator"


async def test_a_link_lasts_five_minutes_and_a_session_an_idle_hour_or_twelve(dashboard, clock):
    await dashboard.start()
    link, idle, busy = await dashboard.link(), *[await dashboard.signed_in() for _ in range(2)]
    clock.skip(minutes=5)
    assert (await dashboard.visitor().sign_in(link)).status == 410
    for _ in range(14):
        clock.skip(minutes=50)
        assert (await busy.get("queue")).status == 200
    assert (await idle.get("queue")).status == 401
    clock.skip(minutes=16)
    assert (await busy.get("queue")).status == 401


async def test_signing_out_and_being_forgotten_end_every_session(dashboard, scene, modbot):
    await dashboard.start()
    phone, desk = await dashboard.signed_in(), await dashboard.signed_in()
    assert "signed out" in (await phone.post(f"{dashboard.root}sign-out")).text
    assert (await desk.get("queue")).status == 401
    again = await dashboard.signed_in()
    await asyncio.to_thread(modbot, "forget", f"telegram:{scene.mod.id}")
    assert (await again.get("queue")).status == 401


async def test_a_session_outlives_the_process_and_no_token_is_stored_or_logged(
    dashboard, scene, tmp_path, caplog
):
    caplog.set_level(logging.INFO)
    await dashboard.start()
    mod, token = await dashboard.signed_in(), URL(await dashboard.link()).query["token"]
    reader, writer = await asyncio.open_connection("127.0.0.1", dashboard.port)
    writer.write(f"GET /sign-in?token={token} HTTP/9 x\r\n\r\n".encode())
    assert b" 400 " in await reader.readline()
    writer.close()
    await scene.bot.stop()
    await scene.start(f"dashboard: {{port: {dashboard.port}, url: '{dashboard.root}'}}")
    assert (await mod.get("queue")).status == 200
    [cookie] = mod.session.cookie_jar
    kept = b"".join(path.read_bytes() for path in tmp_path.glob("modbot.db*"))
    for secret in (token, cookie.value):
        assert secret.encode() not in kept
        assert secret not in caplog.text


@pytest.mark.parametrize("forwarded", ["/mod/", "/"])
async def test_it_works_behind_an_https_proxy_that_keeps_or_strips_the_path(dashboard, forwarded):
    await dashboard.start(url="https://bot.example.org/mod")
    inner, session = f"http://127.0.0.1:{dashboard.port}{forwarded}", dashboard.visitor().session
    headers = {"Host": "bot.example.org", "Origin": "https://bot.example.org"}
    form = {"token": URL(await dashboard.link()).query["token"]}
    answer = await session.post(
        f"{inner}sign-in", data=form, headers=headers, allow_redirects=False
    )
    cookie, *traits = answer.headers["Set-Cookie"].split("; ")
    assert cookie.startswith("__Host-")
    assert set(traits) == {"HttpOnly", "Path=/", "SameSite=Strict", "Secure"}
    assert answer.headers["Location"] == "/mod/"
    queue = f"{inner}c/{dashboard.scene.group.community}/queue"
    page = await session.get(queue, headers=headers | {"Cookie": cookie}, allow_redirects=False)
    assert set(re.findall(r'(?:href|src|action)="(/\w+)', await page.text())) == {"/mod"}


async def test_wrong_links_are_limited_for_each_address(dashboard):
    await dashboard.start()
    visitor, guesser = dashboard.visitor(), {"X-Forwarded-For": "192.0.2.1"}
    wrong = f"{dashboard.root}sign-in?token=wrong"
    answers = [await visitor.get(wrong, headers=guesser) for _ in range(MOST_WRONG_LINKS + 1)]
    assert [answer.status for answer in answers[-2:]] == [410, 429]
    assert (await visitor.sign_in(await dashboard.link())).status == 200
