"""CCB's text and image recognition, and the suggestions made from its scores."""

import pytest
from pydantic import ValidationError

from modbot import ImageRequest, Request
from modbot.errors import Refused, Unavailable
from tests.standins.ccb import CcbStandIn

TURNIPS = Request(content="turnips")


@pytest.fixture
async def ccb():
    async with CcbStandIn() as stand_in:
        yield stand_in


@pytest.mark.parametrize(
    ("score", "suggestion"), [(90, "Block"), (89, "Review"), (49, "Pass"), (None, "Review")]
)
async def test_the_score_makes_the_suggestion(ccb, provider_for, score, suggestion):
    ccb.flag("turnips", 20105, score)

    [found] = (await provider_for("ccb", ccb).moderate(TURNIPS)).details

    assert (found.label, found.suggestion, found.keywords) == ("Ad", suggestion, ("turnips",))


async def test_the_operator_can_move_the_thresholds_and_encode_the_text(ccb, provider_for):
    ccb.encoded = True
    ccb.flag("turnips", 20007, 70)
    provider = provider_for("ccb", ccb, text_encoding="base64", block_at=70)

    assert (await provider.moderate(TURNIPS)).verdict.suggestion == "Block"


async def test_thresholds_out_of_order_are_an_error(ccb, provider_for):
    with pytest.raises(ValidationError, match="must not be above"):
        provider_for("ccb", ccb, block_at=40)


@pytest.mark.parametrize(
    ("hit", "expected"),
    [((20002, 95, "PornDetect"), "Block Porn"), ((100, 0, "SimDetect"), "Review KnownImage")],
)
async def test_an_image_is_judged_by_its_hits(ccb, provider_for, hit, expected):
    ccb.flag("turnips", *hit)
    image = b"turnips".ljust(1_000_000, b"\xff")

    answer = await provider_for("ccb", ccb).moderate_image(ImageRequest(content=image))

    assert [f"{found.suggestion} {found.label}" for found in answer.details] == [expected]
    assert ccb.calls[0].image == image


async def test_an_image_over_the_limit_is_not_sent(ccb, provider_for):
    with pytest.raises(Refused, match="1,000,000 bytes"):
        await provider_for("ccb", ccb).moderate_image(ImageRequest(content=bytes(1_000_001)))

    assert not ccb.calls


@pytest.mark.parametrize(
    ("status", "error", "calls"), [(-1003, Refused, 2), (-1005, Unavailable, 3), (-1, Refused, 1)]
)
async def test_status_codes_are_retried_as_each_deserves(ccb, provider_for, status, error, calls):
    ccb.respond({"Data": {"StatusCode": status, "Type": 100}})

    with pytest.raises(error):
        await provider_for("ccb", ccb).moderate_image(ImageRequest(content=b"GIF89a"))

    assert len(ccb.calls) == calls


@pytest.mark.parametrize(
    ("settings", "versions"),
    [
        ({}, ["2019-03-05", "2022-03-05"]),
        ({"image_version": "2023-01-01"}, ["2019-03-05", "2023-01-01"]),
        ({"version": "2017-03-12"}, ["2017-03-12", "2017-03-12"]),
    ],
)
async def test_text_and_images_each_have_a_version(ccb, provider_for, settings, versions):
    ccb.version, ccb.image_version = versions
    provider = provider_for("ccb", ccb, **settings)
    await provider.moderate(TURNIPS)
    await provider.moderate_image(ImageRequest(content=b"image"))
    assert [call.common["Version"] for call in ccb.calls] == versions
