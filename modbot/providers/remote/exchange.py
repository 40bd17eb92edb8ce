"""One HTTP request and its reply as plain values, so that a provider needs no HTTP library."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from http import HTTPStatus

from modbot.errors import Refused, SetupError, Unavailable

_TRY_LATER = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
_NO_ACCESS = (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN)
_WRONG_PLACE = (HTTPStatus.NOT_FOUND, HTTPStatus.METHOD_NOT_ALLOWED)


@dataclass(frozen=True, slots=True)
class HttpRequest:
    """A signed request, to be sent byte for byte."""

    headers: Mapping[str, str] = field(repr=False)
    body: bytes = field(repr=False)


@dataclass(frozen=True, slots=True)
class HttpReply:
    """A service's reply, read whole."""

    status: int
    body: bytes = field(repr=False)
    retry_after: float | None = None

    def raise_for_status(self) -> None:
        """Sort any status but 200 into try again, tell the operator, or give up."""
        if self.status == HTTPStatus.OK:
            return
        said = f"the service answered HTTP {self.status}"
        if self.status in _NO_ACCESS:
            raise SetupError(f"{said}; check the key and its permissions")
        if self.status in _WRONG_PLACE or 300 <= self.status < 400:
            raise SetupError(f"{said}; check `endpoint`")
        if 400 <= self.status < 500 and self.status not in _TRY_LATER:
            raise Refused(said)
        raise Unavailable(said, retry_after=self.retry_after)
