"""A provider that says what the text tells it to, for stories that must not depend on a model."""

import re

import pytest

from modbot import Answer, Provider, Verdict
from modbot.plugins.registry import registered

DICTATED = "providers: [dictated]\n"


class DictatedProvider(Provider):
    """Reads `Ad/Scam 75` in a text as that label and score."""

    sends_text_out = False

    async def moderate(self, request):
        found = re.search(r"(\w+)/(\w+) (\d+)", request.content)
        if found is None:
            return Answer(verdict=Verdict())
        grade = Verdict.block if int(found[3]) >= 85 else Verdict.review
        return Answer(verdict=grade(found[1], sub_label=found[2], score=int(found[3])))


@pytest.fixture
def dictated():
    with registered(DictatedProvider):
        yield
