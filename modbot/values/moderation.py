"""The TextModeration request, and a provider's answer to it."""

from dataclasses import dataclass

from modbot.values.verdicts import Verdict


@dataclass(frozen=True, slots=True, kw_only=True)
class User:
    """The request's `User`: who wrote the text, where, to whom and when."""

    user_id: str | None = None
    nickname: str | None = None
    room_id: str | None = None
    receiver_id: str | None = None
    send_time: int | None = None
    """Milliseconds since 1970."""
    level: int | None = None
    """From 1 (new, or holding strikes) to 3 (long-standing and clean)."""
    account_type: int | None = None
    gender: int | None = None
    age: int | None = None
    phone: str | None = None
    head_url: str | None = None
    desc: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Device:
    """The request's `Device`. No chat platform reveals any of it."""

    ip: str | None = None
    mac: str | None = None
    imei: str | None = None
    idfa: str | None = None
    idfv: str | None = None
    token_id: str | None = None
    device_id: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """A TextModeration request."""

    content: str
    """Plain text of any length."""
    data_id: str | None = None
    biz_type: str | None = None
    user: User | None = None
    device: Device | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Risk:
    """One entry of `RiskDetails`."""

    label: str
    level: int
    """1 is suspected, 2 is malicious."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Answer:
    """A TextModeration response."""

    verdict: Verdict
    """`Label`, `SubLabel`, `Suggestion`, `Score` and `Keywords`."""
    details: tuple[Verdict, ...] = ()
    """`DetailResults`, passing labels included. The policy weighs each by itself."""
    risks: tuple[Risk, ...] = ()
