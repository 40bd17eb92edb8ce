"""The check against the spec can fail, in both directions."""

import httpx
import pytest

from tests.standins.telegram.server import TelegramStandin
from tests.standins.telegram.spec import SPEC

pytestmark = pytest.mark.skipif(SPEC is None, reason="the Bot API spec is not on this machine")


@pytest.mark.parametrize(
    ("form", "fault"),
    [
        ({"chat_id": -1}, "sendMessage.text is missing"),
        ({"chat_id": -1, "text": "hi", "colour": "red"}, "sendMessage.colour is unknown"),
        ({"chat_id": -1, "text": "hi", "message_thread_id": "x"}, "thread_id is not Integer"),
    ],
)
async def test_a_wrong_request_fails_the_test(clock, form, fault):
    async def send():
        async with TelegramStandin(clock) as standin, httpx.AsyncClient() as client:
            await client.post(f"{standin.url}/bot{standin.token}/sendMessage", data=form)

    with pytest.raises(AssertionError, match=fault):
        await send()


async def test_a_wrong_update_fails_the_test(clock):
    async def say():
        async with TelegramStandin(clock) as standin:
            group = standin.group()
            group.say(group.owner, rich_message={"blocks": [{"type": "paragraph", "text": 7}]})

    with pytest.raises(AssertionError, match=r"rich_message\.blocks"):
        await say()
