"""Old evidence expires in bounded steps."""

from datetime import timedelta

from modbot.store import erasure
from tests.harness.databases import on_both_engines
from tests.harness.platforms import BAD


@on_both_engines
async def test_expiry_goes_step_by_step_and_spares_an_appealed_case(scene, database, monkeypatch):
    monkeypatch.setattr(erasure, "_ROWS_IN_A_STEP", 2)
    await scene.start()
    for member in (scene.ann, *map(scene.group.member, ["Cy", "Di", "Ed"])):
        await scene.say(member, f"{BAD} {member}")
    await scene.privately(scene.ann, "/appeal 1 a mistake")
    store, later = scene.bot.store, scene.bot.clock.now() + timedelta(days=2)

    async def step():
        more = await store.write(lambda tx: tx.erasure.expire(later, timedelta(days=1)))
        return more, [case.id for case in await scene.bot.cases() if case.evidence]

    assert await step() == (True, [1, 4])
    assert await step() == (False, [1])
