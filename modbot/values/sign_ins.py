"""Who is signed in to the dashboard, and what they have yet to be told."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

OPERATOR = "operator"
"""The member id under which the operator's decisions are recorded. No platform gives it out."""

SignInKind = Literal["link", "session"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Holder:
    """The person whom a sign-in link or a session stands for."""

    platform: str
    """Empty for the operator."""
    member: str
    name: str
    language: str = "en"
    communities: tuple[str, ...] = ()
    """Those to offer them. It grants nothing."""

    @property
    def is_operator(self) -> bool:
        return not self.platform

    @property
    def account(self) -> str:
        return f"{self.platform}:{self.member}"


@dataclass(frozen=True, slots=True)
class Notice:
    """The outcome of a form, which the next page shows."""

    text: str
    is_refusal: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class SignIn:
    """A link or a session that has not expired."""

    holder: Holder
    created_at: datetime
    expires_at: datetime
    notices: tuple[Notice, ...] = ()
