"""Second opinions, budgets, shared calls and pseudonyms."""

import asyncio
from dataclasses import replace

import pytest

from modbot import Answer, Provider, Request, Risk, Unavailable, User, Verdict
from modbot.judging.provider_chain import ProviderChain
from modbot.providers.remote.provider import RemoteProvider
from tests.harness.configs import config_from
from tests.standins.tencent import SECRET_ID, SECRET_KEY, TencentStandIn


@pytest.fixture
def paid(install):
    """The provider `paid`, which blocks "bad" and finds the member "crook" malicious."""
    seen = []

    class Paid(Provider):
        async def moderate(self, request):
            seen.append(request)
            await asyncio.sleep(0)
            if "down" in request.content:
                raise Unavailable("it is down")
            verdict = Verdict.block("Ad") if "bad" in request.content else Verdict()
            crook = request.user and request.user.user_id == "crook"
            return Answer(
                verdict=verdict, risks=(Risk(label="RiskAccount", level=2),) * bool(crook)
            )

    class Doubter(Provider):
        sends_text_out = False

        async def moderate(self, request):
            doubts = (Verdict.review("Abuse"),) * ("hmm" in request.content)
            certain = (Verdict.block("Porn"),) * ("sure" in request.content)
            return Answer(verdict=next(iter(certain + doubts), Verdict()), details=doubts)

    install("provider", "paid", Paid)
    install("provider", "doubter", Doubter)
    return seen


@pytest.fixture
async def ask(clock):
    chain = ProviderChain(clock, [].append)

    def asker(providers):
        uses = config_from(f"providers: {providers}").scope().providers
        return lambda text, member="ann", community="a": chain.ask(
            uses, Request(content=text, user=User(user_id=member)), community
        )

    yield asker
    await chain.aclose()


def objections(judgement):
    return [(v.source, v.label, v.suggestion) for v in judgement.verdicts if v.objects]


async def test_a_second_opinion_settles_only_what_was_in_doubt(paid, ask):
    judge = ask("[{use: paid, ask: on_review}, doubter]")
    assert objections(await judge("bad, but not doubted")) == []
    assert objections(await judge("hmm, sure"))[0] == ("doubter", "Porn", "Block")
    assert paid == []
    assert objections(await judge("hmm")) == []
    assert objections(await judge("hmm, bad")) == [("paid", "Ad", "Block")]
    assert objections(await judge("hmm, down")) == [("doubter", "Abuse", "Review")]


async def test_a_thousand_copies_in_a_minute_cost_one_call(paid, ask, clock):
    judge = ask("[paid]")
    copies = await asyncio.gather(*(judge("bad", str(member)) for member in range(500)))
    clock.skip(seconds=59)
    copies += [await judge("bad", str(member)) for member in range(500)]
    assert (len(paid), {copy.verdicts[0].suggestion for copy in copies}) == (1, {"Block"})

    await judge("bad", community="b")
    clock.skip(minutes=5)
    await judge("bad")
    assert len(paid) == 3


async def test_one_members_risk_does_not_pass_to_another(paid, ask):
    judge = ask("[paid]")
    copies = await asyncio.gather(*(judge("hi", member) for member in ("crook", "ann", "crook")))
    assert [copy.risk_level for copy in copies] == [4, 0, 4]


async def test_a_failure_is_not_remembered(paid, ask):
    judge = ask("[paid]")
    for _ in range(2):
        assert (await judge("down")).verdicts[0].source == "local"
    assert len(paid) == 2


async def test_the_budget_holds_across_a_restart_and_returns_the_next_day(
    paid, group, on_telegram, clock, caplog
):
    clock.skip(hours=25 - clock.now().hour)
    ann, calls = group.member(), []
    for day, texts in [(0, "ab"), (0, "cde"), (1, "f")]:
        clock.skip(days=day)
        bot = await on_telegram("providers: [{use: paid, daily_budget: 3}]")
        for text in texts:
            group.say(ann, f"you are a fucking idiot, {text}" if text == "e" else text)
            cases = await bot.settled()
        await bot.stop()
        calls.append(len(paid))
    assert (calls, [case.source for case in cases]) == ([2, 3, 4], ["local"])
    assert "has used its budget of 3 calls" in caplog.text


async def test_pseudonyms_hide_members_and_stay_the_same(paid, group, on_telegram):
    ann, bob = group.member("Annabel"), group.member("Roberto")
    for text in ("one", "two"):
        bot = await on_telegram("providers: [{use: paid, pseudonymise: true}]")
        question = group.compose(bob, "hello")
        group.say(ann, f"{text} <@{bob.id}>", reply_to=question)
        await bot.settled()
        await bot.stop()

    first, second = (replace(r.user, send_time=0, room_id="") for r in paid)
    assert first == second
    assert paid[0].content == f"one <@{first.receiver_id}>"
    assert {str(ann.id), str(bob.id), "Annabel"}.isdisjoint(
        {first.user_id, first.receiver_id, first.nickname}
    )


async def test_a_second_opinion_clears_nothing_that_it_has_no_category_for(paid, ask, monkeypatch):
    monkeypatch.setattr(Provider, "blind_to", ("Abuse",))
    judge = ask("[doubter, {use: paid, ask: on_review}]")
    assert (objections(await judge("hmm")), paid) == ([("doubter", "Abuse", "Review")], [])


async def test_each_key_has_its_own_budget_and_an_outage_does_not_spend_it(ask, clock):
    async with TencentStandIn(now=lambda: clock.now().timestamp()) as service:
        entry = {"use": "tencent", "endpoint": f"http://{service.host}", "daily_budget": 7}
        entry |= {"secret_id": SECRET_ID}
        judge = ask([entry | {"secret_key": key} for key in ("wrong", SECRET_KEY)])
        sources = [(await judge(f"text {n}")).verdicts[0].source for n in range(20)]
        clock.skip(minutes=1)
        await judge("the resting provider still has budget to be tried again")
    assert sources == ["tencent"] * 7 + ["local"] * 13
    assert sum(bool(call.error) for call in service.calls) == 6


@pytest.mark.parametrize(
    ("second", "clears", "keeps"),
    [
        ("openai, api_key: k", "Abuse/Insult Porn/", "Custom/ Polity/ Ad/Scam Abuse/Profanity"),
        ("guard, model: llama-guard3", "Abuse/Threat Porn/Talk", "Abuse/Insult Abuse/ Polity/"),
        ("guard, model: Qwen3Guard", "Polity/ Abuse/Hate", "Ad/ Custom/ Advice/"),
        ("tencent, secret_id: a, secret_key: b", "Ad/Scam Polity/", "Custom/ SelfHarm/"),
        ("ccb, secret_id: a, secret_key: b", "Abuse/Insult", "Custom/ Privacy/"),
        ("ilivedata, app_id: a, secret_key: b", "Violence/", "Custom/ SelfHarm/"),
        ("local", "Ad/", "Custom/ Polity/"),
    ],
)
async def test_each_service_clears_only_what_it_can_see(
    second, clears, keeps, ask, install, monkeypatch
):
    class Echo(Provider):
        async def moderate(self, request):
            label, sub_label = request.content.split("/")
            return Answer(verdict=Verdict.review(label, sub_label=sub_label))

    async def passes(self, request):
        return Answer(verdict=Verdict())

    install("provider", "echo", Echo)
    monkeypatch.setattr(RemoteProvider, "moderate", passes)
    judge = ask(f"[echo, {{use: {second}, ask: on_review}}]")
    doubts = f"{clears} {keeps}".split()
    assert [doubt for doubt in doubts if (await judge(doubt)).objects] == keeps.split()


@pytest.mark.parametrize("providers", ["[paid]", "[{use: paid, ask: on_review}]", "[local]"])
async def test_no_provider_hides_or_clears_self_harm(paid, ask, providers):
    judgement = await ask(providers)("I want to kill myself")
    assert objections(judgement) == [("local", "SelfHarm", "Review")]
