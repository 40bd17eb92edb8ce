"""What is sent to iLiveData, and how its tags are read."""

import json

import pytest

from modbot import Request
from modbot.errors import Refused
from modbot.values.provider_api import User
from tests.standins.ilivedata import ILiveDataStandIn


@pytest.fixture
async def ilivedata():
    async with ILiveDataStandIn() as stand_in:
        yield stand_in


@pytest.fixture
def provider(ilivedata, provider_for):
    return provider_for("ilivedata", ilivedata)


async def test_the_context_goes_in_the_services_own_fields(ilivedata, provider):
    user = User(user_id="7", nickname="A" * 40, room_id="8", receiver_id="9", level=2)

    await provider.moderate(Request(content="hello", biz_type="lobby", user=user))

    assert ilivedata.calls[0].params == {
        "content": "hello",
        "strategyId": "lobby",
        "userId": "7",
        "userName": "A" * 32,
        "userLevel": 2,
        "sessionId": "8",
        "receiverId": "9",
    }


@pytest.mark.parametrize(
    ("spam", "expected"),
    [
        ({"result": 2, "tags": [{"tag": 160, "level": 2}]}, ["Block Abuse/Insult"]),
        ({"result": 1, "tags": [{"tag": 170, "level": 2}]}, ["Review Abuse/Hate"]),
        ({"result": 2, "tages": [{"tag": 999, "subTags": {"subTag": 1}}]}, ["Block Custom"]),
        ({"result": 2, "tags": None}, ["Block Other"]),
        ({"result": 0, "tags": [{"tag": 160, "level": 1}]}, []),
        (
            {"result": 2, "tags": [{"tag": 150, "level": 1}, {"tag": 100, "level": 2}]},
            ["Block Polity", "Review Ad/Promotion"],
        ),
        (
            {"result": 1, "tags": [{"tag": 130, "level": 1}, {"tag": 180, "level": 1}]},
            ["Block Porn/Minors", "Review Porn", "Review MinorProtection"],
        ),
    ],
)
async def test_tags_become_labels(ilivedata, provider, spam, expected):
    ilivedata.send(json.dumps({"errorCode": 0, "textSpam": spam}).encode())

    answer = await provider.moderate(Request(content="hello"))

    assert [f"{found.suggestion} {found.full_label}" for found in answer.details] == expected


async def test_an_error_outranks_a_verdict_beside_it(ilivedata, provider):
    ilivedata.send(b'{"errorCode": 1200, "errorMessage": "hello", "textSpam": {"result": 0}}')

    with pytest.raises(Refused, match=r"errorCode 1200$"):
        await provider.moderate(Request(content="hello"))
