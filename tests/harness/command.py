"""Runs the `modbot` command: inside the test where that is enough, or as a real process."""

import asyncio
import json
import sys
from dataclasses import dataclass

import pytest

from modbot.cli.app import main


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def objects(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def modbot(monkeypatch, capsys):
    """`modbot("check", "hello")`. In an async test, call it through `asyncio.to_thread`."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["modbot", *map(str, arguments)])
        with pytest.raises(SystemExit) as exit:
            main()
        return Result(exit.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
async def spawn():
    """`await spawn("run")` starts a process, which is killed if it outlives the test."""
    processes = []

    async def start(*arguments, program=(sys.executable, "-m", "modbot")):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], asyncio.subprocess.PIPE)
        processes.append(await asyncio.create_subprocess_exec(*program, *arguments, **pipes))
        return processes[-1]

    yield start
    for process in processes:
        if process.returncode is None:
            process.kill()
            await process.communicate()


async def finish(process, typed=""):
    out, err = await process.communicate(typed.encode())
    return Result(process.returncode, out.decode(), err.decode())


async def logged(process, *texts):
    """Wait until the process has logged a line with each of the texts, and return the last."""
    missing = set(texts)
    while missing:
        line = (await process.stderr.readline()).decode()
        assert line, f"the bot ended before it logged {missing}"
        missing = {text for text in missing if text not in line}
    return line
