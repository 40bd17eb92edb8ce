"""No command holds up messages, and a restart loses none that changes something."""

import asyncio

from modbot import FOREVER, Answer, Provider, Verdict
from tests.harness.platforms import BAD


async def test_a_slow_check_holds_up_neither_messages_nor_its_callers_ban(scene, telegram, install):
    class Slow(Provider):
        async def moderate(self, request):
            if "slowly" in request.content:
                await asyncio.Event().wait()
            return Answer(verdict=Verdict())

    install("provider", "slow", Slow)
    await scene.start("providers: [slow]\n")
    scene.group.command(scene.mod, "/check slowly")
    await telegram.drained()

    later = scene.group.say(scene.ann, BAD)
    scene.group.command(scene.mod, "/ban", scene.bob)

    await telegram.until(
        lambda: scene.group.is_deleted(later) and scene.group.banned_until(scene.bob)
    )


async def test_slow_commands_are_carried_out_in_order_after_a_restart(scene, telegram, monkeypatch):
    await scene.start()
    await scene.say(scene.ann, "hello")
    adapter = scene.bot.platforms.adapters["telegram"]
    monkeypatch.setattr(adapter, "powers", lambda *_: asyncio.Event().wait())
    scene.group.command(scene.mod, "/ban", reply_to=scene.last)
    scene.group.command(scene.mod, "/warn", scene.bob, "second")
    await telegram.drained()
    await scene.bot.stop()

    await scene.start()

    assert [case.sub_label for case in await scene.bot.settled()] == ["ban", "warn"]
    assert scene.group.banned_until(scene.ann) == FOREVER
    assert "Recorded as case 1" in str(scene.group.posts)
    assert await scene.bot.store.read(lambda tx: tx.kept_commands.all()) == {}
