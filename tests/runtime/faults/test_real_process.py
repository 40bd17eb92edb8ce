"""`modbot run`, killed or out of disk."""

import asyncio
import random
import resource

import pytest

from tests.harness.command import logged
from tests.harness.platforms import BAD, LIBRARIES

BOTH = ("discord", "telegram")


async def warmed_up(offences, run_process):
    process = await run_process(offences.config(), *BOTH)
    offences.everywhere()
    await offences.answered()
    return process


@pytest.mark.timeout(120)
async def test_kill_9_at_any_moment_and_between_an_action_and_its_record(
    offences, run_process, discord, telegram
):
    process, draw = await warmed_up(offences, run_process), random.Random(8)
    for moment in [draw.uniform(0, 0.05), "edit_member", draw.uniform(0.05, 0.2), "deleteMessages"]:

        def kill_at(call, moment=moment, process=process):
            if call == moment and process.returncode is None:
                process.kill()

        discord.before_answering = telegram.before_answering = kill_at
        for _ in range(2):
            offences.everywhere()
        if isinstance(moment, float):
            asyncio.get_running_loop().call_later(moment, process.kill)
        await process.wait()
        discord.before_answering = telegram.before_answering = lambda call: None
        offences.everywhere()
        process = await run_process(offences.config(), *BOTH)
    await offences.answered()


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="it needs Linux")
async def test_a_full_disk_confirms_nothing_until_there_is_room(offences, run_process, telegram):
    process = await warmed_up(offences, run_process)
    unlimited = resource.prlimit(process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1, unlimited[1]))
    offences.everywhere()
    await logged(process, "The database cannot be used")
    assert len(telegram.unconfirmed) >= 3
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, unlimited)
    await offences.answered()


@pytest.mark.timeout(120)
@pytest.mark.parametrize("database", ["postgresql"], indirect=True)
async def test_processes_share_postgresql_and_one_is_killed(offences, run_process, discord, clock):
    while (int((far := discord.server()).id) >> 22) % 2 != 1:
        clock.skip(milliseconds=1)
    review = far.staff_room()

    def start(name, shard):
        platform = discord.config.replace("{", f"{{shard_count: 2, shards: [{shard}], ")
        rooms = f'communities: {{"{far.community}": {{review_room: {review.id}}}}}'
        config = f"platforms:\n  {platform}\n{LIBRARIES}{rooms}"
        return run_process(config, "discord", name=f"{name}.yaml")

    # Two serve the same shard, as in an upgrade without a gap, and so race for each action.
    _, old, _ = await asyncio.gather(start("near", 0), start("old", 1), start("new", 1))
    members = [offences.on_discord(far) for _ in range(5)]
    await offences.answered()
    await discord.until(lambda: all(member.dms for member in members))
    assert len(discord.called("edit_member")) == len(members)
    assert [len(member.dms) for member in members] == [1] * len(members)

    offences.on_discord(far)
    old.kill()
    await offences.answered()

    ann = far.member("ann")
    sent = ann.say(BAD)
    await discord.until(lambda: sent.deleted)
    await ann.user.command("appeal", reason="it was a quote")  # A private chat is on shard 0.
    [card] = await discord.until(lambda: review.posts)
    await far.moderator().press(card, "Accept appeal")
    await discord.until(lambda: any("accepted" in message.text for message in ann.dms))
    assert len(review.posts) == 1
