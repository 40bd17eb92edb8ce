"""The API's checks that a call is signed, on time, not a replay, and within its key's rate."""

import hmac
import secrets
from collections import deque
from collections.abc import Sequence

from modbot.clock import Clock
from modbot.config.serve import ApiKey
from modbot.web.api.api_error import ApiError
from modbot.web.api.signed_request import SignedRequest

_WINDOW = 300  # Seconds, either way.
MOST_NONCES = 500_000


class Authenticator:
    """The checker of calls. It keeps state only for valid signatures, and for each key apart."""

    def __init__(self, keys: Sequence[ApiKey], clock: Clock) -> None:
        self._callers = {key.secret_id: _Caller(key) for key in keys}
        self._clock = clock
        self._decoy = secrets.token_urlsafe()  # So that an unknown key takes as long to refuse.

    def admit(self, call: SignedRequest) -> None:
        """Raise `ApiError`, or count the call."""
        now = self._clock.now().timestamp()
        if abs(now - call.timestamp) > _WINDOW:
            problem = f"The timestamp is over five minutes from the server's, which is {now:.0f}."
            raise ApiError("AuthFailure.SignatureExpire", problem)
        caller = self._callers.get(call.secret_id)
        secret = caller.key.secret_key.get_secret_value() if caller else self._decoy
        matches = hmac.compare_digest(call.sign(secret).encode(), call.signature.encode())
        if caller is None:
            raise ApiError("AuthFailure.SecretIdNotFound", "No key has this SecretId.")
        if not matches:
            problem = "The signature is wrong: check the SecretKey, and that no proxy changes Host."
            raise ApiError("AuthFailure.SignatureFailure", problem)
        caller.count(call, now)


class _Caller:
    """One key's recent calls and live nonces."""

    def __init__(self, key: ApiKey) -> None:
        self.key = key
        self._last_second: deque[float] = deque()
        self._nonces: dict[int, set[int]] = {}
        """By timestamp: some SDKs draw a nonce from too few numbers to last five minutes.

        Not a cache, which makes room by forgetting: a forgotten nonce could be replayed.
        """

    def count(self, call: SignedRequest, now: float) -> None:
        # Replays are refused first, so that they cannot use up the rate of the key's owner.
        if call.nonce in self._nonces.get(call.timestamp, ()):
            problem = "This Nonce was already used with this Timestamp."
            raise ApiError("AuthFailure.SignatureFailure", problem)
        while self._last_second and not 0 <= now - self._last_second[0] < 1:
            self._last_second.popleft()
        if len(self._last_second) >= self.key.rate_limit:
            problem = f"This key's limit is {self.key.rate_limit} calls a second."
            raise ApiError("RequestLimitExceeded", problem)
        if call.nonce is not None:
            self._remember(call.timestamp, call.nonce, now)
        self._last_second.append(now)

    def _remember(self, timestamp: int, nonce: int, now: float) -> None:
        if timestamp not in self._nonces:
            self._nonces = {at: used for at, used in self._nonces.items() if now - at <= _WINDOW}
        if sum(map(len, self._nonces.values())) >= MOST_NONCES:
            problem = "This key has too many recent nonces: slow down, or sign with TC3."
            raise ApiError("RequestLimitExceeded", problem)
        self._nonces.setdefault(timestamp, set()).add(nonce)
