"""`init` as a real process in a terminal, against the stand-ins."""

import asyncio
import os
import re
import socket
import stat
import sys
from pathlib import Path

import pytest

from modbot.cli.init.dotenv_file import save_variable
from modbot.config.load import load_config
from tests.harness.forking import ForkedProcess
from tests.standins.proxy import ProxyStandIn

DISCORD_PAGE = Path(__file__).parents[3] / "docs" / "discord.md"
TOKEN, COMMUNITIES, SHADOW = "Enter to skip: ", "Enter to allow all: ", "[Y/n] "
CTRL_C = "\x03"

# Before there is a config, only the defaults can lead to the stand-ins.
PROGRAM = """
import os, signal, sys
os.login_tty(0)
signal.signal(signal.SIGINT, signal.default_int_handler)
from modbot.cli.app import main
from modbot_adapters.discord.settings import DiscordSettings
from modbot_adapters.telegram.settings import TelegramSettings
for model in (DiscordSettings, TelegramSettings):
    model.model_fields["api_url"].default = sys.argv.pop(1)
    model.model_rebuild(force=True)
main()
"""


class Terminal:
    def __init__(self, process, keyboard, screen):
        self.process, self.keyboard, self.screen = process, keyboard, screen
        self.shown = ""

    async def answer(self, question, typed):
        """Wait for the question, type, and return what was shown since the last answer."""
        shown = (await self.screen.readuntil(question.encode())).decode()
        self.shown += shown
        if typed == CTRL_C:
            await self._until_reading()
        self.press(typed if typed == CTRL_C else f"{typed}\n")
        return shown

    async def _until_reading(self):
        """`input` misses a signal that comes between its prompt and its read."""
        status = Path(f"/proc/{self.process.pid}/status")
        while status.exists() and "(sleeping)" not in status.read_text():  # noqa: ASYNC110
            await asyncio.sleep(0.005)

    def press(self, keys):
        os.write(self.keyboard, keys.encode())

    async def exit_code(self):
        self.shown += (await self.screen.read()).decode()
        return await self.process.wait()


class ScreenProtocol(asyncio.StreamReaderProtocol):
    def connection_lost(self, error):
        super().connection_lost(None)  # Linux reports the end of a terminal as an error.


@pytest.fixture
async def init(discord, telegram):
    started = []

    async def start(*arguments, forked=True):
        ours, theirs = os.openpty()
        command = ["-c", PROGRAM, discord.api_url, telegram.url, "init", *arguments]
        if forked:
            process = ForkedProcess(command, [theirs] * 3)
        else:
            streams = dict.fromkeys(["stdin", "stdout", "stderr"], theirs)
            process = await asyncio.create_subprocess_exec(sys.executable, *command, **streams)
        os.close(theirs)
        screen = asyncio.StreamReader()
        transport, _ = await asyncio.get_running_loop().connect_read_pipe(
            lambda: ScreenProtocol(screen), os.fdopen(ours, "rb", 0)
        )
        started.append((process, transport))
        return Terminal(process, ours, screen)

    yield start
    for process, transport in started:
        if process.returncode is None:
            process.kill()
            await process.wait()
        transport.close()


async def test_a_discord_token_is_checked_and_saved_and_the_invite_is_shown(init, discord):
    Path(".env").write_text("# mine\nMODBOT_KEY=abc\nDISCORD_TOKEN=")
    discord.members_intent = False
    terminal = await init(forked=False)

    await terminal.answer(TOKEN, "my password")
    assert "not a bot token" in await terminal.answer(TOKEN, "an.old.token")
    assert "did not accept" in await terminal.answer(TOKEN, f' "Bot {discord.token}" ')
    await terminal.answer(COMMUNITIES, "123")
    await terminal.answer(COMMUNITIES, "discord:123, telegram:-100123")
    await terminal.answer(SHADOW, "")

    assert await terminal.exit_code() == 0
    assert Path(".env").read_text() == f"# mine\nMODBOT_KEY=abc\nDISCORD_TOKEN={discord.token}\n"
    assert stat.S_IMODE(Path(".env").stat().st_mode) == 0o600
    file = load_config(None).file
    assert (file.mode, file.only_communities) == ("shadow", ("discord:123", "telegram:-100123"))
    invite = re.search(r"(https://discord.com/oauth2\S+=)\d+\s", terminal.shown)[1]
    assert f"{invite}APPLICATION_ID" in DISCORD_PAGE.read_text("utf-8")
    assert "turn on Server Members Intent" in terminal.shown
    assert discord.token not in terminal.shown
    assert "my password" not in terminal.shown


async def test_without_a_network_the_next_try_follows_a_proxy_in_dotenv(init, telegram):
    Path("bot").mkdir()
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        Path("bot/.env").write_text(f"ALL_PROXY=http://127.0.0.1:{closed.getsockname()[1]}")
        terminal = await init("--config", "bot/mine.yaml", "--community", "telegram:-100123")
        await terminal.answer(TOKEN, telegram.token)
        await terminal.screen.readuntil(b"Telegram cannot be reached")

    async with ProxyStandIn("socks5") as proxy:
        Path("bot/.env").write_text(f"ALL_PROXY={proxy.url()}")
        await terminal.answer(TOKEN, f"“{telegram.token}”")
        await terminal.answer(SHADOW, "perhaps")
        await terminal.answer("y or n: ", "N")
        assert await terminal.exit_code() == 0

    assert b"getMe" in proxy.sent
    file = load_config(Path("bot/mine.yaml")).file
    assert (file.mode, list(file.platforms)) == ("enforce", ["telegram"])
    name = re.search(r"the Telegram bot @(\w+)", terminal.shown)[1]
    assert f"https://t.me/{name}" in terminal.shown
    assert "modbot run --config bot/mine.yaml" in terminal.shown


async def test_a_skipped_token_can_be_added_later(init, telegram, monkeypatch):
    terminal = await init()
    for question in (TOKEN, COMMUNITIES, SHADOW):
        await terminal.answer(question, "")
    assert await terminal.exit_code() == 0
    assert not Path(".env").exists()
    written = Path("modbot.yaml").read_text()

    monkeypatch.setenv("TELEGRAM_TOKEN", "1:older")
    terminal = await init()
    await terminal.answer(TOKEN, f"TELEGRAM_TOKEN={telegram.token}")

    assert await terminal.exit_code() == 0
    assert Path("modbot.yaml").read_text() == written
    assert Path(".env").read_text() == f"TELEGRAM_TOKEN={telegram.token}\n"
    assert "Remove TELEGRAM_TOKEN from the environment" in terminal.shown


async def test_a_token_that_the_config_would_not_use_is_not_saved(init, telegram):
    Path("modbot.yaml").write_text("platforms: {telegram: {token: '1:older'}}")
    terminal = await init()
    await terminal.answer(TOKEN, telegram.token)
    assert await terminal.exit_code() == 2
    assert "set `token: ${TELEGRAM_TOKEN}`" in terminal.shown
    assert not Path(".env").exists()


async def test_ctrl_c_at_the_last_question_leaves_nothing(init, telegram, tmp_path):
    terminal = await init(forked=False)
    await terminal.answer(TOKEN, telegram.token)
    await terminal.answer(COMMUNITIES, "")
    await terminal.answer(SHADOW, CTRL_C)
    assert await terminal.exit_code() == 130
    assert terminal.shown.endswith("Stopped. Nothing was written.\r\n")
    assert not list(tmp_path.iterdir())


async def test_ctrl_c_ends_a_check_that_hangs(init, discord, tmp_path, monkeypatch):
    connections = asyncio.Queue()
    silent = await asyncio.start_server(lambda _, to: connections.put_nowait(to), "127.0.0.1", 0)
    monkeypatch.setenv("ALL_PROXY", f"http://127.0.0.1:{silent.sockets[0].getsockname()[1]}")
    terminal = await init(forked=False)  # The interpreter must not wait for the check as it ends.
    await terminal.answer(TOKEN, discord.token)
    connection = await connections.get()

    terminal.press(CTRL_C)

    assert await terminal.exit_code() == 130
    assert terminal.shown.endswith("Stopped. Nothing was written.\r\n")
    assert not list(tmp_path.iterdir())
    connection.close()
    silent.close()


def test_without_a_terminal_nothing_is_asked(modbot):
    said = "Wrote modbot.yaml. Put a bot token in .env beside it, then start `modbot run`.\n"
    assert modbot("init").out == said
    assert load_config(None).file.mode == "enforce"


def test_a_linked_dotenv_from_windows_keeps_its_other_lines():
    before = '# мой\r\n\r\nexport discord_token = "old"\r\nA="two\r\nlines" # why\r\n'
    Path("secrets").write_bytes(before.encode("utf-16"))
    Path(".env").symlink_to("secrets")
    save_variable(Path(".env"), "DISCORD_TOKEN", "a.b.c")
    after = '# мой\n\nA="two\nlines" # why\nDISCORD_TOKEN=a.b.c\n'
    assert Path("secrets").read_text("utf-8") == after
