"""The package works away from the checkout, with only what it declares."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.harness.command import finish

ROOT = Path(__file__).parents[2]

pytestmark = [pytest.mark.install, pytest.mark.timeout(280)]


def pip(python, *arguments):
    """Installing is set-up, and the one step that may reach a package index."""
    unguarded = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    command = [sys.executable, "-m", "pip", "--python", python, "--quiet", *arguments]
    subprocess.run(command, check=True, env=unguarded | INDEX_PROXIES)


INDEX_PROXIES = {name: value for name, value in os.environ.items() if "_proxy" in name.lower()}


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("elsewhere")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    return folder / "bin"


def from_a_wheel(python):
    pip(sys.executable, "wheel", "--no-deps", "--wheel-dir", "dist", ROOT)
    [wheel] = Path("dist").glob("*.whl")
    pip(python, "install", "--no-compile", "-c", ROOT / "docker/requirements.txt", wheel)


def from_a_git_url(python):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    pip(python, "uninstall", "--yes", "modbot")
    pins = ROOT / "docker/requirements.txt"
    pip(python, "install", "--no-compile", "-c", pins, f"git+{ROOT.as_uri()}")


@pytest.mark.parametrize("install", [from_a_wheel, from_a_git_url])
async def test_the_installed_bot_moderates(
    install, environment, telegram, discord, spawn, tmp_path
):
    install(environment / "python")
    group, server = telegram.group(), discord.server()
    member = server.member("ann")
    (tmp_path / "modbot.yaml").write_text(f"platforms:\n  {telegram.config}\n  {discord.config}\n")

    bot = await spawn("run", program=[environment / "modbot"])
    while b"Connected to discord" not in (line := await bot.stderr.readline()):
        assert line, "the bot ended before it connected"
    group.say(group.member(), "you are a fucking idiot")
    message = member.say("you are a fucking idiot")
    await telegram.until(lambda: group.deleted, 30)
    await discord.until(lambda: message.deleted, 30)
    bot.terminate()

    assert (await finish(bot)).code == 0
