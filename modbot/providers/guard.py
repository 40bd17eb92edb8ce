"""The `guard` provider: Llama Guard or Qwen3Guard behind an OpenAI-compatible chat endpoint."""

import re
from datetime import timedelta
from http import HTTPStatus
from typing import Annotated

from pydantic import Field

from modbot.errors import Refused, SetupError
from modbot.plugins.network_fields import Credential, Endpoint
from modbot.plugins.settings import Duration
from modbot.providers.remote.answers import MINORS, answer_from
from modbot.providers.remote.exchange import HttpReply, HttpRequest
from modbot.providers.remote.provider import RemoteProvider
from modbot.providers.remote.settings import PerSecond, RemoteSettings, under_v1
from modbot.providers.remote.wire import WireModel, bearer_request, no_verdict, parsed
from modbot.values.provider_api import Answer, Request
from modbot.values.verdicts import Verdict

# Each must match the whole output: a "safe" among other words may be the member's, echoed.
_LLAMA = re.compile(r"safe|unsafe(?:\s+(?P<codes>S\d{1,2}(?:\s*,\s*S\d{1,2})*))?")
_QWEN = re.compile(
    r"Safety: (?:Safe(?:\s+Categories: None)?"
    r"|(?P<safety>Unsafe|Controversial)(?:\s+Categories: (?P<names>[\w ,&-]{1,300}))?)"
)

_THREAT = ("Abuse", "Threat")
_LABELS = {
    "S1": _THREAT,
    "S2": ("Illegal", ""),
    "S3": ("Illegal", "SexCrime"),
    "S4": MINORS,
    "S5": ("Defamation", ""),
    "S6": ("Advice", ""),
    "S7": ("Privacy", ""),
    "S8": ("Copyright", ""),
    "S9": ("Illegal", "Weapons"),
    "S10": ("Abuse", "Hate"),
    "S11": ("SelfHarm", ""),
    "S12": ("Porn", ""),
    "S13": ("Polity", "Elections"),
    "Violent": _THREAT,
    "Non-violent Illegal Acts": ("Illegal", ""),
    "Sexual Content or Sexual Acts": ("Porn", ""),
    "PII": ("Privacy", ""),
    "Suicide & Self-Harm": ("SelfHarm", ""),
    "Unethical Acts": ("Unethical", ""),
    "Politically Sensitive Topics": ("Polity", ""),
    "Copyright Violation": ("Copyright", ""),
    "Jailbreak": ("Jailbreak", ""),
}


class GuardSettings(RemoteSettings):
    """The settings of the `guard` provider."""

    model: str = Field(min_length=1)
    """The guard model's name on the server, such as `llama-guard3:1b`.

    Llama Guard 3 and Qwen3Guard-Gen work, if their weights keep the chat template. S10 is
    `Abuse/Hate`, S12 and sexual content `Porn`, and S4 `Porn/Minors`. S1 and Violent are a Review
    of `Abuse/Threat`, being wider than threats. `Controversial` is a Review too. A Review scores 70
    and a Block 90. An output that is not wholly a verdict is a failure. Each `<` is sent as `‹`,
    against control tokens, but a member may still persuade the model.
    """
    api_key: Credential | None = None
    """For a server that asks for one."""
    endpoint: Annotated[Endpoint, under_v1("chat/completions")] = (
        "http://localhost:11434/v1/chat/completions"
    )
    rate_limit: PerSecond = 10
    timeout: Duration = timedelta(seconds=30)


class _Message(WireModel):
    """What the model wrote."""

    content: str


class _Choice(WireModel):
    """One completion."""

    message: _Message
    finish_reason: str = ""


class _Response(WireModel):
    """The body of a chat completion."""

    id: str = ""
    choices: tuple[_Choice, ...]


class GuardProvider(RemoteProvider[GuardSettings]):
    """Sends the text as one user turn. The model's chat template supplies the instructions."""

    settings_model = GuardSettings
    longest_text = 1000  # Short, because Ollama silently cuts what overflows its context.

    @classmethod
    def has_category_for(cls, doubt: Verdict, settings: GuardSettings) -> bool:
        is_qwen = "qwen" in settings.model.lower()
        own = {found for name, found in _LABELS.items() if name[1:].isdecimal() != is_qwen}
        if is_qwen:
            own.add(("Abuse", "Hate"))  # It counts hate among its unethical acts.
        return not own.isdisjoint({(doubt.label, ""), (doubt.label, doubt.sub_label)})

    def write(self, request: Request) -> HttpRequest:
        # Control tokens and the templates' markers, such as <|eot_id|> and <END CONVERSATION>,
        # all open with "<". With them a member could end their turn and write the model's.
        text = request.content.replace("<", "‹")
        fields = {
            "model": self.settings.model,
            "messages": [{"role": "user", "content": text}],
            "temperature": 0,
            "max_tokens": 128,
        }
        return bearer_request(fields, self.settings.api_key)

    def read(self, reply: HttpReply) -> Answer:
        if reply.status == HTTPStatus.NOT_FOUND:
            raise SetupError("the service answered HTTP 404; check `endpoint` and `model`")
        reply.raise_for_status()
        response = parsed(_Response, reply.body)
        if not response or len(response.choices) != 1:
            raise no_verdict()
        [choice] = response.choices
        findings = _findings(choice.message.content.strip(), self.settings.model)
        if findings is None or (not findings and choice.finish_reason == "length"):
            # Not `Unavailable`: a retry would get the same, and a member who can derail the model
            # could open the breaker for everyone.
            raise Refused("the model's output is not a verdict; check that `model` is a guard")
        return answer_from(findings, response.id)


def _findings(output: str, model: str) -> list[Verdict] | None:
    """Empty if the text is safe; None if the output is no verdict."""
    if found := _QWEN.fullmatch(output):
        categories, certain = found["names"], found["safety"] == "Unsafe"
        safe = not found["safety"]
    # Qwen3Guard never says a bare "safe" of its own accord.
    elif "qwen" not in model.lower() and (found := _LLAMA.fullmatch(output)):
        categories, certain = found["codes"], True
        safe = output == "safe"
    else:
        return None
    return [] if safe else [_finding(c.strip(), certain) for c in (categories or "").split(",")]


def _finding(category: str, certain: bool) -> Verdict:
    """The models give no scores. Their "violence" is wider than threats, so a person weighs it."""
    if category not in _LABELS:
        return Verdict.review("Unsafe", reason="the guard model named no known category")
    label, sub_label = _LABELS[category]
    reason = f"the guard model's category {category}"
    if certain and (label, sub_label) != _THREAT:
        return Verdict.block(label, sub_label=sub_label, score=90, reason=reason)
    return Verdict.review(label, sub_label=sub_label, reason=reason)
