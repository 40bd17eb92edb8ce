"""Real processes that start at once, as each is forked from one that has imported the bot.

They show nothing of the order of imports, or of the interpreter's own exit. `spawn` does.
"""

import asyncio
import multiprocessing
import os
import runpy
import signal
import sys
from multiprocessing import forkserver
from multiprocessing.connection import Connection
from pathlib import Path

import pytest

_PRELOADED = "tests.harness.preloaded"
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload([_PRELOADED])


class ForkedProcess:
    """`python -m MODULE ...` or `python -c CODE ...`, used like an `asyncio.subprocess.Process`."""

    def __init__(self, arguments, descriptors):
        """`descriptors` become its input, output and error stream."""
        _start_server()
        streams = [Connection(os.dup(each)) for each in descriptors]
        self._process = _FORKS.Process(target=_run, args=(arguments, streams, dict(os.environ)))
        self._process.start()
        for stream in streams:
            stream.close()
        self.pid, self.returncode = self._process.pid, None
        self._ended = asyncio.Event()
        asyncio.get_running_loop().add_reader(self._process.sentinel, self._note_end)

    @classmethod
    async def with_pipes(cls, arguments):
        (stdin, typing), (out, stdout), (err, stderr) = os.pipe(), os.pipe(), os.pipe()
        process = cls(arguments, [stdin, stdout, stderr])
        for theirs in (stdin, stdout, stderr):
            os.close(theirs)
        loop = asyncio.get_running_loop()
        process.stdin, _ = await loop.connect_write_pipe(asyncio.Protocol, os.fdopen(typing, "wb"))
        process.stdout, process.stderr = await _reader(out), await _reader(err)
        return process

    def kill(self):
        self.send_signal(signal.SIGKILL)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def send_signal(self, number):
        if self.returncode is not None:
            raise ProcessLookupError
        os.kill(self.pid, number)

    async def wait(self):
        await self._ended.wait()
        return self.returncode

    async def communicate(self, typed=b""):
        self.stdin.write(typed)
        self.stdin.close()
        out, err, _ = await asyncio.gather(self.stdout.read(), self.stderr.read(), self.wait())
        return out, err

    def _note_end(self):
        asyncio.get_running_loop().remove_reader(self._process.sentinel)
        self.returncode = self._process.exitcode
        self._ended.set()


@pytest.fixture
async def fork():
    """`await fork("run")` starts a process, which is killed if it outlives the test."""
    processes = []

    async def start(*arguments, program=("-m", "modbot")):
        processes.append(await ForkedProcess.with_pipes([*program, *arguments]))
        return processes[-1]

    yield start
    for process in processes:
        if process.returncode is None:
            process.kill()
        await process.communicate()


async def _reader(descriptor):
    reader = asyncio.StreamReader()
    await asyncio.get_running_loop().connect_read_pipe(
        lambda: asyncio.StreamReaderProtocol(reader), os.fdopen(descriptor, "rb")
    )
    return reader


def _start_server():
    with pytest.MonkeyPatch.context() as patch:  # It does not get this process's `sys.path`.
        patch.setenv("PYTHONPATH", str(Path(__file__).parents[2]), prepend=os.pathsep)
        forkserver.ensure_running()


def _run(arguments, streams, variables):
    assert _PRELOADED in sys.modules, "the server passes over an ImportError in silence"
    for number, stream in enumerate(streams):
        os.dup2(stream.fileno(), number)
        stream.close()
    sys.stdin = sys.__stdin__ = os.fdopen(0)
    sys.stdout = sys.__stdout__ = os.fdopen(1, "w")
    sys.stderr = sys.__stderr__ = os.fdopen(2, "w", buffering=1)
    os.environ.clear()
    os.environ.update(variables)
    option, program, *rest = arguments
    sys.argv = [option, *rest]
    if option == "-m":
        runpy.run_module(program, run_name="__main__")
    else:
        exec(program, {"__name__": "__main__"})
