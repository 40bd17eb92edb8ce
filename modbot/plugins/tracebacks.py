"""The showing of a plugin's traceback to its author.

An error's words may quote a member, so only the commands that judge the author's own texts do it.
"""

import contextlib
import traceback
from collections.abc import Iterator
from contextvars import ContextVar

from modbot.errors import ModbotError

_are_shown = ContextVar("are_shown", default=False)


@contextlib.contextmanager
def tracebacks_shown() -> Iterator[None]:
    """Show them for the code in this block, and in the tasks that it starts."""
    token = _are_shown.set(True)
    try:
        yield
    finally:
        _are_shown.reset(token)


def show_traceback(error: BaseException) -> None:
    """Print it on standard error, if they are shown and its message does not say all."""
    if _are_shown.get() and not isinstance(error, ModbotError):
        traceback.print_exception(error)
