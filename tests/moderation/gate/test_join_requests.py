"""The gate before a Telegram group whose newcomers have to ask."""

import pytest

ALWAYS = "gate: always\n"
STRICT = "extends: strict\ngate: always\n"


@pytest.fixture
def ask(scene, telegram):
    scene.group.promote(telegram.bot, invite=True)

    async def to_join(name="Carol"):
        user = telegram.user(name)
        scene.group.ask_to_join(user)
        await scene.bot.settled()
        return user

    return to_join


@pytest.fixture
def answer(scene, telegram, solve):
    async def press(user, *, right=True):
        inbox = telegram.inboxes[user]
        telegram.press(user, inbox[0], "Verify")
        await scene.bot.settled()
        telegram.press(user, inbox[-1], str((solve(inbox[-1]["text"]) + (not right)) % 10))
        await scene.bot.settled()

    return press


async def test_passing_approves_even_after_the_requests_own_chat_has_closed(
    scene, ask, answer, clock
):
    await scene.start(ALWAYS)
    new = await ask()
    clock.skip(minutes=6)
    await answer(new)
    await scene.bot.settled()
    assert (scene.group.has(new), scene.group.muted_until(new)) == (True, None)
    assert scene.group.posts == []
    assert [case.status for case in await scene.bot.cases()] == ["passed"]


async def test_strict_declines_after_the_last_try_and_at_the_deadline(scene, ask, answer, clock):
    await scene.start(STRICT)
    wrong, slow = await ask("Carol"), await ask("Dave")
    for _ in range(3):
        await answer(wrong, right=False)
    assert list(scene.group.requests) == [slow]
    clock.skip(minutes=11)
    await scene.bot.settled()
    assert scene.group.requests == {}
    assert (scene.group.has(wrong), scene.group.has(slow)) == (False, False)


async def test_balanced_leaves_an_overdue_request_to_the_card(scene, ask, clock):
    await scene.start(ALWAYS)
    await ask("Carol")
    welcome = await ask("Dave")
    clock.skip(minutes=11)
    await scene.bot.settled()
    assert (len(scene.review.posts), len(scene.group.requests)) == (2, 2)
    await scene.decide("/queue confirm 1")
    await scene.decide("/queue dismiss 2")
    assert (scene.group.requests, scene.group.has(welcome)) == ({}, True)


async def test_a_risky_account_that_passes_waits_like_any_other(scene, telegram, ask, answer):
    await scene.start()
    plain, risky = await ask("Carol"), await ask("Buy examplecoin")
    assert plain not in telegram.inboxes
    await answer(risky)
    assert list(scene.group.requests) == [plain, risky]
    scene.group.join(risky)
    await scene.bot.settled()
    assert scene.group.muted_until(risky) is None


async def test_somebody_approved_meanwhile_is_let_in(scene, telegram, ask):
    await scene.start(ALWAYS)
    new = await ask()
    scene.group.join(new)
    await scene.bot.settled()
    assert scene.group.muted_until(new) is None
    assert [case.status for case in await scene.bot.cases()] == ["passed"]


@pytest.mark.parametrize("failure", [(502, "Bad Gateway"), (403, "Forbidden: bot was blocked")])
async def test_a_request_whose_prompt_never_arrived_is_not_declined(scene, ask, clock, failure):
    await scene.start(STRICT)
    scene.telegram.fail("sendMessage", failure, times=50)
    new = await ask()
    clock.skip(minutes=11)
    [case] = await scene.bot.settled()
    assert (list(scene.group.requests), case.status) == ([new], "open")
