"""Links to the page. Each is signed over the challenge's secret, so the next try ends it."""

import hmac
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, Self

from modbot.store.challenges import Challenge

LIFETIME = timedelta(minutes=15)

Purpose = Literal["open", "question", "captcha"]
"""A form's token says which challenge the page showed, so that nobody can pick the easier one."""

_TOKEN = re.compile(r"(\d{1,9})\.(\d{1,12})\.([0-9a-f]{32})", re.ASCII)


@dataclass(frozen=True, slots=True)
class LinkToken:
    """The key in a link or a form: a case, an expiry, and a signature over both."""

    case: int
    expires: int
    signature: str

    @classmethod
    def issue(cls, key: bytes, challenge: Challenge, purpose: Purpose, now: datetime) -> Self:
        expires = int((now + LIFETIME).timestamp())
        return cls(challenge.case_id, expires, _sign(key, challenge, purpose, expires))

    @classmethod
    def parse(cls, text: str) -> Self | None:
        found = _TOKEN.fullmatch(text)
        return cls(int(found[1]), int(found[2]), found[3]) if found else None

    def is_for(self, key: bytes, challenge: Challenge, purpose: Purpose, now: datetime) -> bool:
        is_genuine = hmac.compare_digest(
            self.signature, _sign(key, challenge, purpose, self.expires)
        )
        return is_genuine and challenge.state == "open" and now.timestamp() < self.expires

    def __str__(self) -> str:
        return f"{self.case}.{self.expires}.{self.signature}"


def link_to(page: str, key: bytes, challenge: Challenge, now: datetime) -> str:
    return f"{page.rstrip('/')}/verify/{LinkToken.issue(key, challenge, 'open', now)}"


def _sign(key: bytes, challenge: Challenge, purpose: Purpose, expires: int) -> str:
    signed = f"verify {purpose} {challenge.case_id} {expires} {challenge.secret}"
    return hmac.digest(key, signed.encode(), "sha256")[:16].hex()
