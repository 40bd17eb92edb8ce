"""What providers are asked, and what happens when they fail."""

import pytest

from modbot import Answer, Provider, Risk, Settings, Unavailable, Verdict, detector


@pytest.fixture
def requests(install):
    """The requests that reach the provider `spy`, which passes everything."""
    seen = []

    class Spy(Provider):
        sends_text_out = False  # Otherwise copies of a text would share one call.

        async def moderate(self, request):
            seen.append(request)
            return Answer(verdict=Verdict(), risks=(Risk(label="RiskAccount", level=2),))

    install("provider", "spy", Spy)
    return seen


async def test_the_request_says_who_wrote_to_whom_where_and_when(telegram, on_telegram, requests):
    group = telegram.group(forum=True)
    ann, bob, topic = group.member("Ann"), group.member("Bob"), group.topic("Seeds")
    bot = await on_telegram(
        f"""
        providers: [spy]
        communities: {{"{group.community}": {{rooms: {{{topic}: {{biz_type: seeds}}}}}}}}
        """
    )
    first = group.say(bob, "hello", topic=topic)
    reply = group.say(ann, "hello yourself", topic=topic, reply_to=first)
    await bot.settled()

    by_text = {request.content: request for request in requests}
    request = by_text["hello yourself"]
    assert (request.data_id, request.biz_type) == (str(reply["message_id"]), "seeds")
    assert (request.user.user_id, request.user.nickname) == (str(ann.id), "Ann")
    assert (request.user.room_id, request.user.receiver_id) == (f"{group.id}/{topic}", str(bob.id))
    assert request.user.send_time == reply["date"] * 1000
    assert by_text["hello"].user.receiver_id is None


async def test_the_receiver_is_the_only_member_mentioned(discord, start_bot, requests):
    server = discord.server()
    ann, bob, cy = map(server.member, ["ann", "bob", "cy"])
    bot = await start_bot(
        f"platforms:\n  {discord.config}\nproviders: [spy]\nlibraries: {{a: {{words: done}}}}"
    )
    ann.say("one", mentions=[bob.user.json()])
    ann.say("two", mentions=[bob.user.json(), cy.user.json()])
    last = ann.say("done")
    await discord.until(lambda: last.deleted)
    await bot.idle()

    receivers = {request.content: request.user.receiver_id for request in requests}
    assert receivers == {"one": bob.id, "two": None, "done": None}


async def test_the_level_follows_the_members_standing(
    telegram, group, on_telegram, requests, clock
):
    bot = await on_telegram("providers: [spy]")
    ann = telegram.user("Ann")
    group.join(ann)
    for wait, text in [(0, "hi"), (2, "hi"), (40, "hi"), (0, "examplecoin"), (0, "hi"), (31, "hi")]:
        clock.skip(days=wait)
        group.say(ann, text)
        await bot.settled()
    assert [request.user.level for request in requests] == [1, 2, 3, 3, 1, 3]


async def test_a_providers_risk_reaches_the_rules(group, on_telegram, requests):
    bot = await on_telegram(
        "providers: [spy]\nrules: [{name: risky, when: {suggestion: Pass, risk_level: 4}, do: log}]"
    )
    group.say(group.member(), "hello")
    assert [case.rule for case in await bot.settled()] == ["risky"]


@pytest.mark.parametrize("failure", [Unavailable("it timed out"), KeyError("a member's text")])
async def test_local_answers_for_a_failed_provider_and_the_operator_hears_once(
    telegram, group, on_telegram, install, failure, caplog
):
    class Broken(Provider):
        async def moderate(self, request):
            raise failure

    install("provider", "broken", Broken)
    operators = telegram.group("Operators")
    bot = await on_telegram(f"providers: [broken]\noperator_room: '{operators.community}'")
    for _ in range(2):
        group.say(group.member(), "you are a fucking idiot")

    assert [case.source for case in await bot.settled()] == ["local", "local"]
    [alert] = await telegram.until(lambda: [p for p in operators.posts if "broken" in p["text"]])
    assert alert["text"].count("The provider broken failed") == 1
    assert "member's text" not in alert["text"] + caplog.text


def test_an_allowed_phrase_excuses_itself_and_nothing_else(modbot, tmp_path):
    (tmp_path / "modbot.yaml").write_text("libraries: {ours: {allow: [you fucking idiot]}}")
    assert modbot("check", "our song is You Fucking Idiot", "--json").objects[0]["rule"] is None
    [both] = modbot("check", "you fucking idiot, you are a moron", "--json").objects
    assert both["Label"] == "Abuse"


async def test_a_detector_goes_through_the_same_policy(group, on_telegram, install):
    class Shouting(Settings):
        min_letters: int = 20

    @detector(settings=Shouting)
    async def shouting(message, context):
        if len(message.text) >= context.settings.min_letters and message.text.isupper():
            return Verdict.review("Shouting", reason="all in capitals")
        return None

    install("detector", "shouting", shouting)
    bot = await on_telegram("detectors: {shouting: {min_letters: 5}}")
    for text in ("OK", "HELLO THERE"):
        group.say(group.member(), text)

    [case] = await bot.settled()
    assert (case.label, case.source, case.status) == ("Shouting", "shouting", "open")
