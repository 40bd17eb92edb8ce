"""The provider inside the whole bot, moderating a Telegram group."""

import json

import pytest

THREAT = "I will kill you, you fucking idiot"


@pytest.fixture
def say(tencent, telegram, start_bot):
    """Start the bot and have a member say something; return the cases and whether it is gone."""

    async def story(text, rules=(), **settings):
        group = telegram.group()
        providers = json.dumps([{"use": "tencent", **tencent.settings, **settings}])
        policy = f"providers: {providers}\nrules: {json.dumps(rules)}\n"
        bot = await start_bot(f"platforms:\n  {telegram.config}\n{policy}")
        message = group.say(group.member("Ann"), text)
        await telegram.drained()
        await bot.idle()
        return await bot.cases(), group.is_deleted(message)

    return story


async def test_what_tencent_blocks_is_deleted(tencent, say):
    tencent.flag("turnips", "Ad")

    [case], deleted = await say("lovely turnips")

    assert (case.source, case.label, deleted) == ("tencent", "Ad", True)
    assert tencent.calls[0].params["User.Nickname"] == "Ann"


@pytest.mark.parametrize(("level", "rule", "gone"), [(1, "review", False), (2, "risky", True)])
async def test_the_risk_that_tencent_sees_in_an_account_reaches_the_rules(
    tencent, say, level, rule, gone
):
    tencent.flag("turnips", "Abuse", "Review")
    tencent.risks["Ann"] = level
    risky = {"name": "risky", "when": {"label": "Abuse", "risk_level": 4}, "do": ["delete"]}

    [case], deleted = await say("lovely turnips", rules=[risky])

    assert (case.rule, deleted) == (rule, gone)


async def test_a_provider_that_times_out_is_never_a_pass(tencent, say, caplog):
    tencent.hang()

    [case], deleted = await say(THREAT, timeout="0.5s")

    assert [call.text for call in tencent.calls] == [THREAT]
    assert (case.source, case.label, deleted) == ("local", "Abuse", True)
    assert "tencent failed: the service did not answer" in caplog.text
