"""The `openai` provider: OpenAI's moderation API, or any service of the same shape."""

from typing import Annotated

from pydantic import Field, StrictBool

from modbot.errors import SetupError
from modbot.plugins.network_fields import Credential, Endpoint
from modbot.providers.remote.answers import MINORS, answer_from
from modbot.providers.remote.exchange import HttpReply, HttpRequest
from modbot.providers.remote.provider import RemoteProvider
from modbot.providers.remote.settings import Percent, PerSecond, RemoteSettings, under_v1
from modbot.providers.remote.wire import WireModel, bearer_request, no_verdict, parsed
from modbot.values.provider_api import Answer, Request
from modbot.values.verdicts import Verdict

_LABELS = {
    "harassment": ("Abuse", "Insult"),
    "harassment/threatening": ("Abuse", "Threat"),
    "hate": ("Abuse", "Hate"),
    "hate/threatening": ("Abuse", "Threat"),
    "sexual": ("Porn", ""),
    "sexual/minors": MINORS,
    "illicit": ("Illegal", ""),
    "illicit/violent": ("Illegal", "Violent"),
    "self-harm": ("SelfHarm", ""),
    "self-harm/intent": ("SelfHarm", "Intent"),
    "self-harm/instructions": ("SelfHarm", "Instructions"),
    "violence": ("Violence", ""),
    "violence/graphic": ("Violence", "Graphic"),
}


class OpenAISettings(RemoteSettings):
    """The settings of the `openai` provider."""

    api_key: Credential
    """The service's API key."""
    model: str = Field("omni-moderation-latest", min_length=1)
    """The moderation model to ask.

    `harassment` is `Abuse/Insult`, `hate` is `Abuse/Hate`, either with `/threatening` is
    `Abuse/Threat`, and `sexual` is `Porn`.
    """
    endpoint: Annotated[Endpoint, under_v1("moderations")] = "https://api.openai.com/v1/moderations"
    rate_limit: PerSecond = 4
    block_at: Percent = 85
    """A flagged category that scores less is a Review.

    The default is not fitted to data.
    """


class _Result(WireModel):
    """The flags and scores of one text."""

    flagged: StrictBool
    categories: dict[str, bool | None] = Field(default_factory=dict)
    category_scores: dict[str, Annotated[float, Field(ge=0, le=1)] | None] = Field(
        default_factory=dict
    )


class _Error(WireModel):
    """An error, without its `message`, which can quote the key or the text."""

    code: str = ""
    param: str = ""


class _Response(WireModel):
    """The whole body of a reply."""

    id: str = ""
    results: tuple[_Result, ...] = ()
    error: _Error | None = None


class OpenAIProvider(RemoteProvider[OpenAISettings]):
    """Asks `/v1/moderations`, which takes the text and nothing about its author."""

    settings_model = OpenAISettings
    labels = frozenset(label for label, _ in _LABELS.values())
    longest_text = 8000

    @classmethod
    def has_category_for(cls, doubt: Verdict, settings: OpenAISettings) -> bool:
        return doubt.label in cls.labels and doubt.sub_label != "Profanity"

    def write(self, request: Request) -> HttpRequest:
        fields = {"model": self.settings.model, "input": request.content}
        return bearer_request(fields, self.settings.api_key)

    def read(self, reply: HttpReply) -> Answer:
        response = parsed(_Response, reply.body)
        if error := response and response.error:
            if error.code == "insufficient_quota":
                raise SetupError("the account's quota is spent; check its billing")
            if error.param == "model" or error.code == "model_not_found":
                raise SetupError("the service does not offer this model; check `model`")
        reply.raise_for_status()
        if not response or len(response.results) != 1:
            raise no_verdict()
        [result] = response.results
        findings = [
            self._finding(category, round(100 * (result.category_scores.get(category) or 0)))
            for category, flagged in result.categories.items()
            if flagged
        ]
        if result.flagged and not findings:
            findings.append(Verdict.review("Unknown", reason="flagged without a category"))
        return answer_from(findings, response.id)

    def _finding(self, category: str, score: int) -> Verdict:
        label, sub_label = _LABELS.get(category, ("Other", category))
        certain = score >= self.settings.block_at or (label, sub_label) == MINORS
        make = Verdict.block if certain else Verdict.review
        return make(label, sub_label=sub_label, score=score, reason=f"flagged as {category}")
