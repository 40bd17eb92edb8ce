"""How OpenAI's categories and errors are read."""

import pytest

from modbot import Request
from modbot.errors import SetupError
from tests.standins.openai import OpenAIStandIn

TURNIPS = Request(content="turnips")


@pytest.fixture
async def openai():
    async with OpenAIStandIn() as stand_in:
        yield stand_in


@pytest.mark.parametrize(
    ("category", "score", "expected"),
    [
        ("harassment", 0.85, ("Block", "Abuse/Insult", 85)),
        ("harassment", 0.84, ("Review", "Abuse/Insult", 84)),
        ("hate/threatening", 0.9, ("Block", "Abuse/Threat", 90)),
        ("sexual/minors", 0.2, ("Block", "Porn/Minors", 20)),
        ("self-harm/intent", 0.99, ("Block", "SelfHarm/Intent", 99)),
        ("novel", 0.99, ("Block", "Other/novel", 99)),
    ],
)
async def test_flagged_categories_become_labels(openai, provider_for, category, score, expected):
    openai.flag("turnips", category, score)

    verdict = (await provider_for("openai", openai).moderate(TURNIPS)).verdict

    assert (verdict.suggestion, verdict.full_label, verdict.score) == expected


async def test_a_flag_without_a_category_goes_to_a_moderator(openai, provider_for):
    openai.send(b'{"results": [{"flagged": true}]}')

    assert (await provider_for("openai", openai).moderate(TURNIPS)).verdict.suggestion == "Review"


async def test_a_spent_quota_is_not_retried_like_a_rate_limit(openai, provider_for):
    openai.send(b'{"error": {"code": "insufficient_quota"}}', status=429)

    with pytest.raises(SetupError, match="billing"):
        await provider_for("openai", openai).moderate(TURNIPS)

    assert len(openai.calls) == 1
