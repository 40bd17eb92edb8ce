"""Images sent to ImageModeration."""

import asyncio
import struct

import pytest

from modbot import ImageRequest, Request
from modbot.errors import Refused, SetupError, Unavailable
from modbot.values.provider_api import User


def png(side=256, holding=b"", size=0, **fields):
    """As much of a PNG as the stand-in reads."""
    header = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + struct.pack(">II", side, side)
    return ImageRequest(content=(header + holding).ljust(size, b"\0"), **fields)


@pytest.mark.parametrize("method", ["TC3", "HmacSHA1"])
async def test_the_largest_image_goes_as_bytes_and_is_judged(tencent, connect, method):
    tencent.flag("turnips", "Porn")
    tencent.flag("code", "Ad", "Review")
    user = User(user_id="7", room_id="8", send_time=1_700_000_000_000)
    image = png(holding=b"turnips code", size=7_400_000, user=user, data_id="telegram:1")

    answer = await connect(signature_method=method).moderate_image(image)

    assert (answer.verdict.label, answer.verdict.suggestion) == ("Porn", "Block")
    assert [found.label for found in answer.details if found.objects] == ["Porn", "Ad"]
    assert tencent.calls[0].image == image.content


@pytest.mark.parametrize(
    ("image", "calls"),
    [(png(size=7_400_001), 0), (ImageRequest(content=b""), 0), (png(side=49), 1)],
)
async def test_an_image_that_the_service_cannot_take_is_refused(tencent, connect, image, calls):
    with pytest.raises(Refused):
        await connect().moderate_image(image)

    assert len(tencent.calls) == calls


async def test_a_reply_without_a_verdict_is_never_a_pass(tencent, connect):
    tencent.respond({"LabelResults": []})

    with pytest.raises(Unavailable):
        await connect().moderate_image(png())


async def test_an_account_without_image_moderation_still_has_its_text_judged(tencent, connect):
    provider = connect()
    tencent.fail("UnauthorizedOperation.Unauthorized", times=5)
    for _ in range(6):
        with pytest.raises(SetupError, match="activate Image Moderation"):
            await provider.moderate_image(png())

    assert (await provider.moderate(Request(content="hello"))).verdict.suggestion == "Pass"


async def test_images_keep_to_their_own_rate_limit(tencent, connect):
    tencent.image_rate_limit = 2
    provider = connect(image_rate_limit=2)

    await asyncio.gather(*(provider.moderate_image(png()) for _ in range(3)))

    assert [call.error for call in tencent.calls] == [""] * 3
