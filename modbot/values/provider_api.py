"""The TextModeration request, and a provider's answer to it."""

import re
from dataclasses import dataclass, field

from modbot.values.chat import Link
from modbot.values.verdicts import Verdict

NOT_IN_DATA_ID = re.compile(r"[^A-Za-z0-9_@#-]")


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
    source_language: str | None = None
    type: str | None = None
    """`TEXT`, or `TEXT_AIGC` to ask whether a machine wrote it."""
    session_id: str | None = None
    """Requests that share one are judged in each other's context."""
    biz_tag: str | None = None
    links: tuple[Link, ...] = ()
    """The text shown for each hidden target in `content`. Not a field of Tencent's API."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ImageRequest:
    """An ImageModeration request. It carries bytes: a Telegram file's URL holds the bot's token."""

    content: bytes = field(repr=False)
    data_id: str | None = None
    biz_type: str | None = None
    user: User | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Risk:
    """One entry of `RiskDetails`."""

    label: str
    level: int
    """1 is suspected, 2 is malicious."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Sentiment:
    """The response's `SentimentAnalysis`, which Tencent has deprecated."""

    label: str = ""
    score: int = 0
    positive: int = 0
    negative: int = 0
    code: str = ""
    message: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Answer:
    """A TextModeration response."""

    verdict: Verdict
    """`Label`, `SubLabel`, `Suggestion`, `Score` and `Keywords`."""
    details: tuple[Verdict, ...] = ()
    """`DetailResults`, passing labels included. The policy weighs each by itself."""
    risks: tuple[Risk, ...] = ()
    request_id: str = ""
    """The service's name for the call, which its support asks for."""
    data_id: str = ""
    biz_type: str = ""
    session_id: str = ""
    extra: str = ""
    context_text: str = ""
    hit_type: str = ""
    sentiment: Sentiment | None = None
