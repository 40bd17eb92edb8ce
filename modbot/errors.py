"""The failures that have a sentence for the operator. None may hold a secret or a member's text."""


class ModbotError(Exception):
    """A failure whose message is complete without a traceback."""


class InputError(ModbotError):
    """A config, a file or an argument is wrong."""


class SetupError(ModbotError):
    """Nothing will work until the operator changes something; the message says what."""


class Refused(ModbotError):
    """This one call was turned down, and trying again would not help."""


class Unavailable(ModbotError):
    """This call may work later: a rate limit, a timeout, a server's error."""

    def __init__(self, message: str, *, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.retry_after = retry_after
