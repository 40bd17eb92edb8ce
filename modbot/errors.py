"""The errors whose message is written for the operator.

No message may hold a secret or a member's text.
"""

import traceback
from pathlib import Path


class ModbotError(Exception):
    """A failure whose message is complete without a traceback."""


class InputError(ModbotError):
    """A mistake in a config, a file or an argument.

    `path` is the file that could not be read.
    """

    def __init__(self, message: str, *, path: Path | None = None) -> None:
        super().__init__(message)
        self.path = path


class SetupError(ModbotError):
    """A failure that lasts until the operator changes something; the message says what."""


class Refused(ModbotError):
    """A failure of one call, which trying again would not mend."""


class Gone(Refused):
    """A refusal because the room no longer exists, as when a member deletes their own thread."""


class OverLimit(Refused):
    """A refusal that time will end, for a call that may be given up, such as a notice."""


class LeftOut(Refused):
    """A refusal because the adapter does not have an optional method."""

    def __init__(self, act: str, method: str) -> None:
        super().__init__(f"I cannot {act} on this platform: its adapter has no `{method}`.")


class Unavailable(ModbotError):
    """A failure that may pass: a rate limit, a timeout, a server's error."""

    def __init__(self, message: str, *, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class NotSent(ModbotError):
    """A marker for a failure that came before any call went out, and so cost nothing."""


def describe(error: BaseException) -> str:
    """Say what went wrong, in words that are safe to log.

    Another library's message may quote a secret or a member's text, so such an error is described
    only by its type, file and line.
    """
    if isinstance(error, ModbotError):
        return str(error)
    frames = traceback.extract_tb(error.__traceback__)[-2:]
    places = " < ".join(f"{Path(f.filename).name}:{f.lineno}" for f in reversed(frames))
    return f"{type(error).__name__} at {places}"
