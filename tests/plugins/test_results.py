"""A wrong value from a plugin costs only that plugin's verdict."""

from dataclasses import replace

import pytest

from modbot import Answer, Pattern, Provider, Risk, Verdict, detector
from modbot.testing import ChatRoom
from modbot.values.verdicts import Hit, Tag

CONFIG = """
    libraries: {coins: {words: [examplecoin]}}
    detectors: {odd: {}}
    providers: [careless]
    """
BLOCK = Verdict.block("Ad")
WRONG_FIELDS = [
    {"score": 87.5},
    {"score": 101},
    {"suggestion": "block"},
    {"label": None},
    {"label": "A\0"},
    {"keywords": "member's text"},
    {"tags": [Tag(score=-1)]},
    {"hits": [Hit(positions=[(0, None)])]},
]


def room_where(detects=lambda message: None, answers=None):
    @detector()
    async def odd(message, context):
        return detects(message)

    class Careless(Provider):
        async def moderate(self, request):
            return answers or Answer(verdict=Verdict())

    return ChatRoom(CONFIG, plugins=[odd, Careless])


@pytest.mark.parametrize("fields", WRONG_FIELDS)
async def test_a_wrong_field_is_reported_and_the_blocklist_still_acts(fields, caplog):
    wrong = replace(BLOCK, **fields)
    async with room_where(lambda _: wrong, Answer(verdict=BLOCK, details=(wrong,))) as room:
        assert room.is_deleted(await room.say("buy examplecoin"))
        assert not room.is_deleted(await room.say("hello", author="bob"))
    assert "detector odd failed" in caplog.text
    assert "provider careless failed" in caplog.text
    assert "member's text" not in caplog.text


@pytest.mark.parametrize(
    "detects",
    [
        lambda message: [BLOCK],
        lambda message: Pattern("Flood"),
        lambda message: Pattern(BLOCK, (message.id,)),
        lambda m: Pattern(BLOCK, (replace(m, community=replace(m.community, id="test:other")),)),
        lambda m: Pattern(BLOCK, (replace(m, sent_at=m.sent_at.replace(tzinfo=None)),)),
    ],
)
async def test_a_wrong_pattern_or_risk_is_reported(detects, caplog):
    answer = Answer(verdict=BLOCK, risks=(Risk(label="RiskIP", level=-1),))
    async with room_where(detects, answer) as room:
        assert not room.is_deleted(await room.say("hello"))
    assert "detector odd failed" in caplog.text
    assert "provider careless failed: a risk's `level`" in caplog.text


async def test_a_list_a_whole_float_and_a_broken_character_are_taken(caplog):
    loose = replace(BLOCK, score=90.0, keywords=["hello"], reason="half \ud83d")
    async with room_where(lambda message: Pattern(loose, [message]), Answer(verdict=loose)) as room:
        assert room.is_deleted(await room.say("hello"))
    assert "failed" not in caplog.text
