"""`run` and `demo`, as real processes."""

import re
import signal
from pathlib import Path

import pytest

from tests.harness.command import finish

README = Path(__file__).parents[2] / "README.md"


def test_without_a_token_run_says_what_to_do(modbot):
    result = modbot("run")
    assert result.code == 2
    assert "DISCORD_TOKEN or TELEGRAM_TOKEN" in result.err


async def test_the_readmes_transcript_is_what_the_demo_prints(spawn, tmp_path):
    transcript = re.search(r"(?s)```text\n(.*?)```", README.read_text("utf-8"))[1]
    typed = "".join(re.findall(r"(?m)^\w+: .*\n", transcript))

    result = await finish(await spawn("run", "--or-demo"), typed)

    assert "No bot token is set" in result.err
    printed = result.out[result.out.index(typed.splitlines()[0]) :]
    assert sorted(printed.splitlines()) == sorted(transcript.splitlines())  # Lanes run at once.
    assert result.code == 0
    assert not list(tmp_path.iterdir())


async def test_ctrl_c_leaves_the_demo_cleanly(spawn):
    demo = await spawn("demo")
    await demo.stdout.readline()
    demo.send_signal(signal.SIGINT)
    assert await demo.wait() == 0
    assert await demo.stderr.read() == b""


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
async def test_one_platform_failing_leaves_the_other_running(
    telegram, discord, fork, tmp_path, stop
):
    group = telegram.group()
    (tmp_path / "modbot.yaml").write_text(f"platforms:\n  {telegram.config}\n  {discord.config}")
    rejected, discord.token = discord.token, "another"

    bot = await fork("run")
    await discord.until(lambda: discord.calls, 30)
    group.say(group.member(), "you are a fucking idiot")
    await telegram.until(lambda: group.posts, 30)
    bot.send_signal(stop)
    result = await finish(bot)

    assert result.code == 0
    assert "Discord rejected" in result.err
    for secret in (rejected, telegram.token, "idiot", "Traceback"):
        assert secret not in result.err + result.out


async def test_a_rejected_token_is_one_sentence_and_exit_1(telegram, spawn, tmp_path):
    (tmp_path / "modbot.yaml").write_text(f"platforms:\n  {telegram.config}")
    telegram.token = "1:another"
    result = await finish(await spawn("run"))
    [line] = result.err.splitlines()
    assert (result.code, "token" in line) == (1, True)
