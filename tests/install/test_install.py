"""The package works away from the checkout, with only what it declares."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tests.harness.command import finish
from tests.harness.databases import on_both_engines
from tests.standins.openai import OpenAIStandIn

ROOT = Path(__file__).parents[2]

pytestmark = [pytest.mark.install, pytest.mark.timeout(280)]


def run_installer(*arguments):
    """Installing is set-up, and the one step that may reach a package index."""
    unguarded = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    command = [sys.executable, "-m", *arguments, "--quiet"]
    subprocess.run(command, check=True, env=unguarded | INDEX_PROXIES)


def pip(python, *arguments):
    run_installer("pip", "--python", python, *arguments)


def uv(python, *arguments):
    """For the dependencies, on which pip would spend most of the check's time."""
    run_installer("uv", *arguments, "--python", python)


INDEX_PROXIES = {name: value for name, value in os.environ.items() if "_proxy" in name.lower()}


def new_environment(folder):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    return folder / "bin"


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    return new_environment(tmp_path_factory.mktemp("elsewhere"))


@pytest.fixture(scope="module")
def lowest_versions(tmp_path_factory):
    """An environment with each dependency at its lower bound, which must be a real release."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pins = []
    for requirement in project["dependencies"] + project["optional-dependencies"]["postgres"]:
        bound = re.match(r"([^<>~=]+)[>~=]=([\d.]+)[^;]*(;.*)?", requirement)
        assert bound, f"{requirement} needs a lower bound"
        pins.append(bound.expand(r"\1==\2\3"))
    environment = new_environment(tmp_path_factory.mktemp("lowest"))
    uv(
        environment / "python",
        "pip",
        "install",
        "--reinstall-package",
        "modbot",
        f"{ROOT}[postgres]",
        *pins,
    )
    return environment


def from_a_wheel(python):
    uv(python, "build", "--wheel", "--out-dir", "dist", ROOT)
    [wheel] = Path("dist").glob("*.whl")
    uv(python, "pip", "install", "-c", ROOT / "docker/requirements.txt", wheel)


def from_a_git_url(python):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    uv(python, "pip", "uninstall", "modbot")
    pins = ROOT / "docker/requirements.txt"
    pip(python, "install", "--no-compile", "-c", pins, f"git+{ROOT.as_uri()}")


@pytest.mark.parametrize("install", [from_a_wheel, from_a_git_url])
async def test_the_installed_bot_moderates(install, environment, telegram, discord, spawn):
    install(environment / "python")
    await deletes_on_each_platform(environment, telegram, discord, spawn)


@on_both_engines
async def test_the_bot_moderates_on_the_lowest_versions(
    lowest_versions, database, telegram, discord, spawn
):
    async with OpenAIStandIn() as openai:
        openai.flag("idiot", "harassment")
        provider = json.dumps({"use": "openai", **openai.settings})
        more = f"database: {database}\nproviders: [{provider}]\n"
        await deletes_on_each_platform(lowest_versions, telegram, discord, spawn, more)
    assert any("idiot" in call.text for call in openai.calls)
    for command in (["--help"], ["init", "--help"], ["validate"], ["schema"], ["cases"]):
        result = await finish(await spawn(*command, program=[lowest_versions / "modbot"]))
        assert result.code == 0, result.err


async def deletes_on_each_platform(environment, telegram, discord, spawn, more_config=""):
    group, server = telegram.group(), discord.server()
    member = server.member("ann")
    platforms = f"platforms:\n  {telegram.config}\n  {discord.config}\n"
    Path("modbot.yaml").write_text(platforms + more_config)

    bot = await spawn("run", program=[environment / "modbot"])
    log = b""
    while b"Connected to discord" not in log:
        log += (line := await bot.stderr.readline())
        assert line, f"the bot ended before it connected:\n{log.decode()}"
    group.say(group.member(), "you are a fucking idiot")
    message = member.say("you are a fucking idiot")
    await telegram.until(lambda: group.deleted, 30)
    await discord.until(lambda: message.deleted, 30)
    bot.terminate()

    assert (await finish(bot)).code == 0
