"""The guard that keeps tests on loopback. It is tried with audit events, so nothing is sent."""

import subprocess
import sys

import pytest

from tests.harness.command import finish

CONNECT = "import sys; sys.audit('socket.connect', None, ('192.0.2.1', 443))"


@pytest.mark.parametrize(
    "event",
    [("socket.connect", None, ("192.0.2.1", 443)), ("socket.getaddrinfo", "outside.example", 443)],
)
def test_anything_beyond_loopback_is_refused(event):
    with pytest.raises(RuntimeError, match="only loopback"):
        sys.audit(*event)


def test_child_processes_are_guarded_too():
    child = subprocess.run([sys.executable, "-c", CONNECT], capture_output=True, text=True)
    assert "only loopback" in child.stderr


async def test_forked_processes_are_guarded_too(fork):
    assert "only loopback" in (await finish(await fork(program=["-c", CONNECT]))).err
