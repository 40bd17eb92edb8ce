"""The failures that have a sentence for the operator. None may hold a secret or a member's text."""

import traceback
from pathlib import Path


class ModbotError(Exception):
    """A failure whose message is complete without a traceback."""


class InputError(ModbotError):
    """A config, a file or an argument is wrong. `path` is the file that could not be read."""

    def __init__(self, message: str, *, path: Path | None = None) -> None:
        super().__init__(message)
        self.path = path


class SetupError(ModbotError):
    """Nothing will work until the operator changes something; the message says what."""


class Refused(ModbotError):
    """This one call was turned down, and trying again would not help."""


class Unavailable(ModbotError):
    """This call may work later: a rate limit, a timeout, a server's error."""

    def __init__(self, message: str, *, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class NotSent(ModbotError):
    """Marks a failure that came before any call went out, and so cost nothing."""


def describe(error: BaseException) -> str:
    """Say what went wrong. A foreign error's message may quote anything, so give only its place."""
    if isinstance(error, ModbotError):
        return str(error)
    frames = traceback.extract_tb(error.__traceback__)[-2:]
    places = " < ".join(f"{Path(f.filename).name}:{f.lineno}" for f in reversed(frames))
    return f"{type(error).__name__} at {places}"
