"""Names, bios and inline bots' names in a Telegram group."""

import pytest

from modbot import FOREVER
from modbot.providers.local.provider import LocalProvider
from tests.standins.telegram.commands import buttons
from tests.standins.tencent import TencentStandIn

NAME, OTHER = "Examplecoin deals", "Examplecoin shop"
SCAM = "Guaranteed profit crypto signals t.me/richsignals"


def rule(actions, more=""):
    return f"rules: [{{name: own, when: {{about: name}}, do: [{actions}]{more}}}]\n"


@pytest.fixture
async def tencent():
    async with TencentStandIn() as stand_in:
        yield stand_in


@pytest.fixture
def join(scene, telegram):
    async def enter(who=NAME, **how):
        user = telegram.user(who) if isinstance(who, str) else who
        scene.group.join(user, **how)
        await scene.bot.settled()
        return user

    return enter


@pytest.fixture
def ask(scene, telegram):
    scene.group.promote(telegram.bot, invite=True)

    async def to_join(who, bio=None):
        user = telegram.user(who) if isinstance(who, str) else who
        scene.group.ask_to_join(user, bio=bio)
        await scene.bot.settled()
        return user

    return to_join


@pytest.fixture
def verify(scene, telegram, solve):
    async def answer(user):
        await scene.privately(user, "/verify")
        question = telegram.inboxes[user][-1]
        telegram.press(user, question, str(solve(question["text"])))
        await scene.bot.settled()

    return answer


@pytest.mark.parametrize("gate", ["risky", "always"])
async def test_a_bad_name_makes_one_case_one_hold_and_one_card(scene, join, clock, gate):
    await scene.start(f"gate: {gate}")
    user = await join()
    clock.skip(minutes=11)
    [case] = await scene.bot.settled()

    [prompt], [card] = scene.group.posts, scene.review.posts
    assert (case.rule, case.status, case.strikes) == ("bad-names", "open", 0)
    assert scene.group.muted_until(user) == FOREVER
    assert "xamplecoin" not in prompt["text"]
    assert NAME in card["text"]
    assert "If you kick them, they can come back" in card["text"]


async def test_with_the_gate_off_it_only_asks_and_only_once(scene, join, clock):
    await scene.start("gate: off")
    user = await join()
    assert not await scene.say(user, "hello")
    await scene.bot.stop()
    await scene.start("gate: off")
    clock.skip(hours=2)
    assert not await scene.say(user, "hello again")

    assert (len(await scene.bot.cases()), len(scene.review.posts)) == (1, 1)
    assert (scene.group.muted_until(user), scene.group.posts) == (None, [])


async def test_the_message_that_shows_a_new_name_stays_and_counts(scene, clock):
    await scene.start()
    await scene.say(scene.ann, "hello")
    clock.skip(minutes=11)

    assert not await scene.say(scene.group.rename(scene.ann, NAME), "nice weather")

    await scene.bot.stop()
    await scene.start()
    who = scene.group.community, str(scene.ann.id), clock.now()
    standing = await scene.bot.store.read(lambda tx: tx.members.standing(*who))
    assert (standing.activity.posts, scene.group.muted_until(scene.ann)) == (2, FOREVER)


async def test_that_message_is_judged_by_itself_too(scene):
    await scene.start()
    assert await scene.say(scene.group.member(NAME), "buy examplecoin")
    assert [case.rule for case in await scene.bot.cases()] == ["bad-names", "blocklist"]


async def test_dismiss_settles_that_name_and_no_other(scene, join, clock):
    await scene.start()
    user = await join()
    await scene.press(scene.review.posts[0], "Let them in")
    scene.group.leave(user)
    clock.skip(days=2)
    await join(user)
    assert (len(await scene.bot.cases()), scene.group.muted_until(user)) == (1, None)
    assert await scene.say(scene.bob, NAME)

    await scene.say(scene.group.rename(user, OTHER), "hello")

    assert (await scene.case(3)).evidence.text == OTHER
    assert scene.group.muted_until(user) == FOREVER


@pytest.mark.parametrize("gate", ["risky", "off"])
async def test_confirm_removes_them_until_they_change_the_name(scene, join, clock, gate):
    await scene.start(f"gate: {gate}")
    user = await join()
    await scene.press(scene.review.posts[0], "Kick them")
    assert not scene.group.has(user)
    clock.skip(minutes=1)
    await join(user)
    assert not scene.group.has(user)

    clock.skip(minutes=1)
    await join(scene.group.rename(user, "Carol"))

    assert (scene.group.has(user), scene.group.muted_until(user)) == (True, None)
    assert len(await scene.bot.cases()) == 1


async def test_an_accepted_appeal_lets_them_back_under_the_name(scene, join, clock):
    await scene.start()
    user = await join()
    await scene.decide("/queue confirm 1")
    await scene.overturn(user, 1)
    clock.skip(minutes=1)
    await join(user)
    assert (scene.group.has(user), scene.group.muted_until(user)) == (True, None)


async def test_verifying_frees_them_and_leaves_the_question_open(scene, join, verify):
    await scene.start()
    user = await join()
    await verify(user)
    assert (scene.group.muted_until(user), (await scene.case(1)).status) == (None, "open")
    assert len(buttons(scene.review.posts[0])) >= 2


async def test_turning_the_gate_off_frees_them(scene, join, clock):
    await scene.start()
    user = await join()
    await scene.bot.stop()
    await scene.start("gate: off")
    clock.skip(minutes=11)
    [case] = await scene.bot.settled()
    assert (scene.group.muted_until(user), case.status) == (None, "open")


async def test_nobody_stays_held_who_cannot_be_asked(scene, join):
    scene.group.forum, scene.group.general_is_open = True, False
    await scene.start()
    user = await join()
    assert (scene.group.muted_until(user), (await scene.case(1)).status) == (None, "open")


async def test_whom_an_administrator_adds_is_not_held(scene, join):
    await scene.start()
    user = await join(by=scene.group.owner)
    assert (scene.group.muted_until(user), len(scene.review.posts)) == (None, 1)


@pytest.mark.parametrize(("name", "bio"), [(NAME, None), ("Carol", SCAM), (NAME, SCAM)])
async def test_a_request_and_its_join_make_one_case(scene, ask, join, name, bio):
    await scene.start()
    user = await ask(name, bio)
    await ask(user, bio)
    await join(user)

    [card] = scene.review.posts
    assert (bio or name) in card["text"]
    assert (len(await scene.bot.cases()), scene.group.muted_until(user)) == (1, None)


@pytest.mark.parametrize("gate", ["risky", "off"])
async def test_confirm_declines_a_request(scene, ask, gate):
    await scene.start(f"gate: {gate}")
    user = await ask("Carol", SCAM)
    await scene.decide("/queue confirm 1")
    assert (scene.group.requests, scene.group.has(user)) == ({}, False)


async def test_a_request_waits_for_the_moderators_even_once_verified(scene, ask, verify):
    await scene.start("gate: always")
    user = await ask(NAME)
    await verify(user)
    assert not scene.group.has(user)
    await scene.decide("/queue dismiss 1")
    await scene.bot.settled()
    assert scene.group.has(user)


async def test_a_rule_that_only_asks_shares_its_card_with_the_gate(scene, join, clock):
    await scene.start(rule("escalate"))
    user = await join()
    assert scene.group.muted_until(user) == FOREVER
    clock.skip(minutes=11)
    await scene.bot.settled()
    [card] = scene.review.posts
    await scene.press(card, "Let them in")
    assert scene.group.muted_until(user) is None


async def test_a_rule_can_ban_for_a_name_but_never_for_self_harm(scene, join):
    await scene.start(rule("delete, ban"))
    bad, sad = await join(), await join("i want to die")
    assert [scene.group.banned_until(x) for x in (bad, sad)] == [FOREVER, None]
    assert len(await scene.bot.cases()) == 1


async def test_whom_an_administrator_brings_back_under_the_name_stays(scene, join, clock):
    await scene.start()
    user = await join()
    await scene.decide("/queue confirm 1")
    clock.skip(minutes=1)
    await join(user, by=scene.group.owner)
    clock.skip(days=2)
    await scene.say(user, "hello")
    assert (scene.group.has(user), scene.group.muted_until(user)) == (True, None)


async def test_a_name_cannot_be_flagged_as_a_text(scene, join):
    await scene.start()
    await join()
    assert "no text to flag" in await scene.decide("/flag 1")


async def test_spam_bans_for_a_name_and_an_appeal_undoes_it_all(scene, join, clock):
    await scene.start()
    user = await join()
    await scene.decide("/queue spam 1")
    [case] = await scene.bot.settled()
    assert (scene.group.banned_until(user), case.status) == (FOREVER, "confirmed")
    assert case.feedback is None

    await scene.overturn(user, 1)
    clock.skip(minutes=1)
    await join(user)

    assert (scene.group.has(user), scene.group.muted_until(user)) == (True, None)
    assert len(await scene.bot.cases()) == 1


async def test_shadow_mode_holds_nobody(scene, join):
    await scene.start("mode: shadow")
    user = await join()
    await scene.say(user, "hello")
    assert [case.status for case in await scene.bot.cases()] == ["shadow"]
    assert scene.group.muted_until(user) is None


async def test_an_inline_bots_name_is_reported_once_and_costs_no_member(scene, telegram):
    await scene.start()
    bot = telegram.user(NAME, is_bot=True).json
    sent = [scene.group.say(x, "a cat", via_bot=bot) for x in (scene.ann, scene.bob)]
    await scene.bot.settled()
    [card] = scene.review.posts
    assert "not their own" in card["text"]
    assert len(buttons(card)) == 2
    assert "needs a decision" in await scene.decide("/queue spam 1")
    assert not any(map(scene.group.is_deleted, sent))

    await scene.press(card, "Remove it")

    assert sum(map(scene.group.is_deleted, sent)) == 1
    assert (scene.group.has(scene.ann), scene.group.muted_until(scene.ann)) == (True, None)


async def test_a_rule_deletes_an_inline_bots_messages_and_bans_nobody(scene, telegram):
    await scene.start(rule("delete, ban", ", strikes: 3"))
    bot = telegram.user(NAME, is_bot=True).json
    sent = [scene.group.say(scene.ann, text, via_bot=bot) for text in ("a cat", "a dog")]
    assert [case.strikes for case in await scene.bot.settled()] == [0, 0]
    assert all(map(scene.group.is_deleted, sent))
    assert (scene.group.has(scene.ann), scene.group.muted_until(scene.ann)) == (True, None)


async def test_a_name_is_judged_once_and_no_provider_is_asked(scene, ask, tencent, monkeypatch):
    judged, moderate = [], LocalProvider.moderate

    def noting(self, request):
        judged.append(request.content)
        return moderate(self, request)

    monkeypatch.setattr(LocalProvider, "moderate", noting)
    await scene.start(f"providers: [{ ({'use': 'tencent'} | tencent.settings) }]")
    await ask(NAME, SCAM)
    assert tencent.calls == []
    for text in ("hello", "nice weather"):
        await scene.say(scene.ann, text)
    assert [judged.count(x) for x in (NAME, SCAM, "Ann")] == [1, 1, 1]
