"""An update is confirmed only when a crash can no longer lose it."""

import asyncio
import contextlib
import sqlite3

from modbot import Answer, Provider, Verdict


async def test_a_message_behind_a_slow_provider_is_kept_encrypted_until_judged(
    telegram, group, on_telegram, install, tmp_path
):
    class Slow(Provider):
        async def moderate(self, request):
            if "slowly" in request.content:
                await asyncio.Event().wait()
            return Answer(verdict=Verdict())

    install("provider", "slow", Slow)
    bot = await on_telegram("providers: [slow]")
    waiting = group.say(group.member(), "examplecoin, slowly")
    await telegram.drained()
    later = group.say(group.member(), "examplecoin")
    await telegram.until(lambda: group.is_deleted(later))
    assert b"slowly" not in b"".join(path.read_bytes() for path in tmp_path.glob("modbot.db*"))
    await bot.stop()

    bot = await on_telegram()

    assert len(await bot.settled()) == 2
    assert group.is_deleted(waiting)
    assert await bot.store.read(lambda tx: tx.inbox.waiting()) == {}


async def test_nothing_is_confirmed_while_the_outcome_cannot_be_stored(
    telegram, group, on_telegram, tmp_path, clock
):
    bot = await on_telegram()
    group.say(group.member(), "hello")
    await bot.settled()
    complained = asyncio.Event()
    bot.alerts.tell = lambda problem: complained.set()
    with contextlib.closing(
        sqlite3.connect(tmp_path / "modbot.db", check_same_thread=False)
    ) as other:
        await asyncio.to_thread(
            other.executescript, "ALTER TABLE jobs RENAME TO j; ALTER TABLE inbox RENAME TO i"
        )
        message = group.say(group.member(), "examplecoin")
        await complained.wait()
        assert telegram.unconfirmed
        assert other.execute("SELECT count(*) FROM cases").fetchone() == (0,)
        await asyncio.to_thread(
            other.executescript, "ALTER TABLE j RENAME TO jobs; ALTER TABLE i RENAME TO inbox"
        )

    clock.skip(seconds=2)
    await telegram.until(lambda: group.is_deleted(message))
    assert len(await bot.settled()) == 1


async def test_of_messages_kept_together_each_is_dropped_when_its_own_outcome_is_stored(
    telegram, group, on_telegram, install
):
    answers = {word: asyncio.Event() for word in ("one", "two", "three")}

    class Slow(Provider):
        async def moderate(self, request):
            await answers[request.content].wait()
            return Answer(verdict=Verdict())

    async def kept():
        return [x.text for x in (await bot.store.read(lambda tx: tx.inbox.waiting())).values()]

    async def note_commit(changes):
        committed.set()

    install("provider", "slow", Slow)
    bot, committed = await on_telegram("providers: [slow]"), asyncio.Event()
    bot.store.after_commit(note_commit)
    for word in answers:
        group.say(group.member(), word)
    await telegram.drained()
    assert await kept() == ["one", "two", "three"]

    answers["one"].set()
    answers["three"].set()
    while len(await kept()) > 1:
        await committed.wait()
        committed.clear()
    assert await kept() == ["two"]
