"""The error that a caller of the API is sent."""

from modbot.errors import Refused


class ApiError(Refused):
    """One of Tencent's error codes, and a sentence that quotes no text and no secret."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
