"""The `ilivedata` provider: iLiveData's Text Check."""

import base64
import hashlib
import hmac
from dataclasses import replace
from typing import Annotated, Any
from urllib.parse import urlsplit

from pydantic import AliasChoices, BeforeValidator, ConfigDict, Field
from pydantic.alias_generators import to_camel

from modbot.errors import Refused
from modbot.plugins.network_fields import Credential, Endpoint
from modbot.plugins.settings import Several
from modbot.providers.remote.answers import MINORS, answer_from
from modbot.providers.remote.exchange import HttpReply, HttpRequest
from modbot.providers.remote.provider import RemoteProvider
from modbot.providers.remote.settings import PerSecond, RemoteSettings
from modbot.providers.remote.wire import Score, WireModel, json_body, no_verdict, parsed
from modbot.values.provider_api import Answer, Device, Request, User
from modbot.values.verdicts import Suggestion, Verdict

_JSON = "application/json;charset=UTF-8"
_SUGGESTIONS: tuple[Suggestion, ...] = ("Pass", "Review", "Block")
_SCORES = (0, 70, 95)  # Only adverts come with a score of their own.
_SEXUAL, _MINOR_PROTECTION = 130, 180
_LABELS = {
    100: ("Polity", ""),
    110: ("Violence", ""),
    120: ("Illegal", ""),
    _SEXUAL: ("Porn", ""),
    150: ("Ad", "Promotion"),
    160: ("Abuse", "Insult"),
    170: ("Abuse", "Hate"),
    _MINOR_PROTECTION: ("MinorProtection", ""),
    190: ("Polity", "Events"),
    220: ("Ad", "Promotion"),
    300: ("AdvertisingLaw", ""),
    410: ("Emoji", ""),
    420: ("Nickname", ""),
    999: ("Custom", ""),
}


class ILiveDataSettings(RemoteSettings):
    """The settings of the `ilivedata` provider."""

    app_id: Annotated[Credential, BeforeValidator(lambda v: str(v) if type(v) is int else v)]
    """The project's id in iLiveData's console.

    Take `endpoint` from there too. Tags 160 and 170 are `Abuse/Insult` and `Abuse/Hate`, 130 is
    `Porn` (with 180, `Porn/Minors`), 150 and 220 are `Ad/Promotion`, and 999 is `Custom`. Only
    adverts have a score of their own; otherwise a Review scores 70 and a Block 95.
    """
    secret_key: Credential
    """The project's key, which signs each call."""
    strategy_id: str | None = None
    """Outranks a community's `biz_type`, which may name another service's policy."""
    endpoint: Endpoint = "https://tsafe.ilivedata.com/api/v1/text/check"
    rate_limit: PerSecond = 20


class _CamelModel(WireModel):
    """JSON whose names are in camelCase."""

    model_config = ConfigDict(alias_generator=to_camel)


class _SubTag(_CamelModel):
    """A narrower finding within a tag."""

    sub_tag_name_en: str = ""


class _Tag(_CamelModel):
    """One category that was found."""

    tag: int = 0
    level: Annotated[int, Field(ge=0, le=2)] = 1
    confidence: Annotated[Score, BeforeValidator(lambda v: v // 1 if type(v) is float else v)] = 0
    sub_tags: Several[_SubTag] = ()  # The manual says an object; clients read an array.


class _TextSpam(_CamelModel):
    """The result for a text."""

    result: Annotated[int, Field(ge=0, le=2, strict=True)]
    tags: tuple[_Tag, ...] = Field((), validation_alias=AliasChoices("tags", "tages"))
    word_list: tuple[str, ...] = ()


class _Response(_CamelModel):
    """The whole body of a reply."""

    error_code: int = 0
    task_id: str = ""
    text_spam: _TextSpam | None = None


class ILiveDataProvider(RemoteProvider[ILiveDataSettings]):
    """Asks Text Check, whose `result` is the suggestion and whose tags are the labels."""

    settings_model = ILiveDataSettings
    labels = frozenset(label for label, _ in _LABELS.values()) - {"Custom"}
    longest_text = 2048

    def write(self, request: Request) -> HttpRequest:
        body = json_body(self._fields(request))
        address = urlsplit(self.settings.endpoint)
        signed = {
            "X-AppId": self.settings.app_id.get_secret_value(),
            "X-TimeStamp": f"{self.clock.now():%Y-%m-%dT%H:%M:%SZ}",
        }
        lines = ["POST", address.netloc, address.path, hashlib.sha256(body).hexdigest()]
        lines += [f"{name}:{value}" for name, value in signed.items()]
        key = self.settings.secret_key.get_secret_value().encode()
        signature = base64.b64encode(hmac.digest(key, "\n".join(lines).encode(), "sha256"))
        headers = {"Host": address.netloc, "Content-Type": _JSON, "Accept": _JSON, **signed}
        return HttpRequest(headers | {"Authorization": signature.decode()}, body)

    def read(self, reply: HttpReply) -> Answer:
        reply.raise_for_status()
        response = parsed(_Response, reply.body)
        if response and response.error_code:
            raise Refused(f"the service answered errorCode {response.error_code}")
        if not response or not response.text_spam:
            raise no_verdict()
        return answer_from(_findings(response.text_spam), response.task_id)

    def _fields(self, request: Request) -> dict[str, Any]:
        user, device = request.user or User(), request.device or Device()
        fields = {
            "content": request.content,
            "strategyId": self.settings.strategy_id or request.biz_type,
            "userId": (user.user_id or "")[-64:],
            "userName": (user.nickname or "")[:32],
            "userLevel": user.level,
            "sessionId": (request.session_id or user.room_id or "")[-64:],
            "receiverId": (user.receiver_id or "")[-64:],
            "userIp": device.ip,
            "did": device.device_id,
        }
        return {name: value for name, value in fields.items() if value}


def _findings(spam: _TextSpam) -> list[Verdict]:
    """A verdict for each tag. Those of the highest level get `result`, and none is graver."""
    if not spam.result:
        return []
    tags = spam.tags or (_Tag(),)
    highest = max(tag.level for tag in tags)
    findings = [
        _finding(tag, spam.result if tag.level == highest else min(tag.level, spam.result))
        for tag in tags
    ]
    if {_SEXUAL, _MINOR_PROTECTION} <= {tag.tag for tag in tags if tag.level}:
        findings.append(Verdict.block(MINORS[0], sub_label=MINORS[1]))
    return [replace(finding, keywords=spam.word_list) for finding in findings if finding.objects]


def _finding(tag: _Tag, level: int) -> Verdict:
    label, sub_label = _LABELS.get(tag.tag, ("Other", ""))
    return Verdict(
        label=label,
        sub_label=sub_label,
        suggestion=_SUGGESTIONS[level],
        score=tag.confidence or _SCORES[level],
        reason=", ".join(filter(None, (sub.sub_tag_name_en for sub in tag.sub_tags))),
    )
