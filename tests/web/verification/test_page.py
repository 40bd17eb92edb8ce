"""The page's links and forms, with and without Tianyu."""

from ipaddress import ip_network

import pytest

from modbot.web.client_ip import client_ip
from tests.harness.databases import on_both_engines

RISK_CALLS = ("RegisterProtection", "LoginProtection", "ActivityAntiRush")


async def test_a_link_can_be_opened_often_and_answered_once(gate, solve):
    await gate.start()
    new, link = await gate.newcomer()
    _, (_, html) = await gate.open(link), await gate.open(link)
    assert "Your IP address" in html
    _, retry = await gate.answer(link, html, (solve(html) + 1) % 10)
    assert "Tries left: 2" in retry
    assert [(await gate.open(link))[0], (await gate.answer(link, html, solve(html)))[0]] == [
        410,
        410,
    ]
    assert await gate.holds(new)

    assert "You are verified" in (await gate.answer(link, retry, solve(retry)))[1]
    assert not await gate.holds(new)


async def test_an_altered_or_old_link_and_an_answer_in_chat_admit_nobody(gate, scene, clock):
    await gate.start("challenge: {within: 1h, tries: 10}")
    (new, link), _ = await gate.newcomer(), await gate.newcomer()
    for altered in (link.replace("/1.", "/2."), link.replace("/1.", "/1.9"), link[:-1], link + "é"):
        assert (await gate.open(altered))[0] == 410
    for digit in range(10):
        await scene.privately(new, "/verify", 1, digit)
    clock.skip(minutes=16)
    assert (await gate.open(link))[0] == 410
    assert "Tries left: 10" in (await gate.open(await gate.link(new)))[1]


async def test_a_communitys_name_stays_text(gate, scene):
    scene.group.name = "<script>alert(1)</script>"
    await gate.start()
    _, html = await gate.open((await gate.newcomer())[1])
    assert ("<script" in html, "&lt;script&gt;alert" in html) == (False, True)


@on_both_engines
async def test_each_occasion_has_its_call_and_feedback_is_sent_on(gate, scene, clock, database):
    rule = "rules: [{name: doubt, when: {label: Custom}, do: [challenge]}]"
    await gate.start(rule, tianyu={}, proxies="127.0.0.1")
    gate.tianyu.level = 1
    new, link = await gate.newcomer()
    await gate.slide(link, **{"X-Forwarded-For": "192.0.2.1, 192.0.2.2"})
    assert "risk 1 of 4" in await scene.decide("/risk", new.id)

    clock.skip(days=2)
    scene.group.leave(new)
    await gate.slide((await gate.newcomer(new))[1])
    clock.skip(days=2)
    await scene.say(new, "examplecoin")
    await gate.slide(await gate.link(new))
    calls = gate.tianyu.called(*RISK_CALLS)
    assert tuple(call["Action"] for call in calls) == RISK_CALLS
    assert calls[0]["registerIp"] == "192.0.2.2"

    for decision in ("trust", "withdraw", "distrust"):
        await scene.decide("/risk", decision, new.id)
    feedback = gate.tianyu.called("Feedback")
    assert [call["feedbackType"] for call in feedback] == ["1", "0", "2"]
    named = [feedback[0][key] for key in ("interfaceName", "queryTime", "result", "uid")]
    assert named == ["ActivityAntiRush", calls[2]["postTime"], "1", calls[2]["uid"]]
    assert not any(call.error for call in gate.tianyu.calls)


async def test_a_failed_risk_call_admits_and_a_failed_ticket_does_not(gate, caplog):
    await gate.start(tianyu={})
    new, link = await gate.newcomer()
    gate.tianyu.codes = {"CaptchaCheck": 6000}
    assert (await gate.slide(link))[0] == 503
    gate.tianyu.codes = {"RegisterProtection": 4400}
    assert "Tries left: 2" in (await gate.slide(link, "made-up"))[1]
    assert await gate.holds(new)

    ticket = gate.tianyu.ticket()
    await gate.slide(await gate.link(new), ticket)
    other, link = await gate.newcomer()
    await gate.slide(link, ticket)
    assert [await gate.holds(each) for each in (new, other)] == [False, True]
    assert "code 4400" in caplog.text
    assert gate.tianyu.secret_key not in caplog.text


async def test_a_high_level_leaves_the_member_to_the_moderators(gate, scene, solve):
    await gate.start(tianyu={"captcha": False})
    gate.tianyu.level = 4
    new, link = await gate.newcomer()
    _, html = await gate.open(link)
    await gate.answer(link, html, solve(html), **{"X-Forwarded-For": "192.0.2.1"})
    assert await gate.holds(new)
    assert gate.tianyu.called(*RISK_CALLS)[0]["registerIp"] == "127.0.0.1"
    assert "risk 4: automation" in scene.review.posts[0]["text"]

    await scene.decide("/queue dismiss 1")
    assert not await gate.holds(new)
    assert [call["feedbackType"] for call in gate.tianyu.called("Feedback")] == ["1"]


async def test_the_sum_stands_in_only_while_tianyu_gives_no_captcha(gate, solve):
    await gate.start("challenge: {tries: 10}", tianyu={})
    new, link = await gate.newcomer()
    _, captcha = await gate.open(link)
    gate.tianyu.codes = {"CaptchaIframeQuery": 6200}
    _, question = await gate.open(link)
    _, question = await gate.answer(link, captcha, solve(question))
    assert await gate.holds(new)
    await gate.answer(link, question, solve(question))
    assert not await gate.holds(new)


async def test_feedback_stays_within_its_community(gate, scene, telegram):
    await gate.start(tianyu={})
    new, link = await gate.newcomer()
    await gate.slide(link)
    await scene.decide("/risk distrust", new.id)
    other = telegram.group("Chess")
    other.join(new)
    await scene.bot.settled()
    assert other.muted_until(new)

    assert "You are verified" in (await gate.slide(await gate.link(new)))[1]
    assert [call["feedbackType"] for call in gate.tianyu.called("Feedback")] == ["2"]


@pytest.mark.parametrize("code", [4000, 4100, 5000, 5400, 6000, 9999])
async def test_a_services_error_costs_no_try_and_leaves_a_way_in(gate, solve, caplog, code):
    await gate.start(tianyu={})
    new, link = await gate.newcomer()
    gate.tianyu.codes = {"CaptchaCheck": code}
    for _ in range(4):
        status, html = await gate.slide(link)
    assert (status, "Tries left: 3" in html, f"code {code}" in caplog.text) == (503, True, True)
    await gate.answer(link, html, solve(html))
    assert not await gate.holds(new)


async def test_a_malformed_ticket_does_not_swap_the_captcha_for_the_sum(gate):
    await gate.start(tianyu={})
    status, html = await gate.slide((await gate.newcomer())[1], "é")
    assert (status, "<form" in html) == (503, False)


@pytest.mark.parametrize(("language", "code"), [("zh", 2052), ("ru", 1033)])
async def test_the_captcha_speaks_the_nearest_language(gate, language, code):
    await gate.start(f"language: {language}", tianyu={})
    assert f"lang: {code}" in (await gate.open((await gate.newcomer())[1]))[1]


async def test_each_risk_has_its_own_name(gate, scene):
    await gate.start(tianyu={})
    gate.tianyu.level, gate.tianyu.risk_types = 4, [201, 203]
    await gate.slide((await gate.newcomer())[1])
    await scene.bot.settled()
    assert "abnormal environment, credential stuffing" in scene.review.posts[0]["text"]


@pytest.mark.parametrize(
    ("peer", "forwarded", "address"),
    [
        ("192.0.2.9", ["192.0.2.1"], "192.0.2.9"),
        ("10.0.0.1", ["192.0.2.1", "192.0.2.2, 10.0.0.2"], "192.0.2.2"),
        ("10.0.0.1", ["192.0.2.1, rubbish"], "10.0.0.1"),
        ("10.0.0.1", [], "10.0.0.1"),
    ],
)
def test_forwarded_addresses_count_only_from_a_configured_proxy(peer, forwarded, address):
    assert client_ip(peer, forwarded, [ip_network("10.0.0.0/8")]) == address
