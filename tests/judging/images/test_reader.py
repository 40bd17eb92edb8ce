"""The `images` extra itself, on images drawn here."""

import io
import os

import pytest

from modbot import Refused
from modbot.judging.images import reader

if not (reader.is_installed() or os.environ.get("IMAGES_REQUIRED")):
    pytest.skip("the images extra is not installed", allow_module_level=True)

import zxingcpp
from PIL import Image, ImageDraw

from modbot.judging.images import decode

SCAM = "Free Discord Nitro for everyone\nClaim your gift at dlscord-nitro.example"


def poster(text, code=None):
    page = Image.new("RGB", (900, 560), "white")
    ImageDraw.Draw(page).text((30, 30), text, fill="black", font_size=40, spacing=20)
    if code:
        symbol = zxingcpp.create_barcode(code, zxingcpp.BarcodeFormat.QRCode)
        page.paste(Image.fromarray(symbol.to_image(scale=8)), (30, 220))
    return page


def file(image, format="PNG", **options):
    image.save(buffer := io.BytesIO(), format, **options)
    return buffer.getvalue()


async def test_a_scam_that_is_only_an_image_is_read(scene, post):
    await scene.start()

    post(file(poster(SCAM, "https://gift.example/claim")))

    [case] = await scene.bot.settled()
    assert (case.label, case.status) == ("Ad", "open")
    assert case.evidence.images[0].codes == ("https://gift.example/claim",)
    assert "Free Discord Nitro" in scene.review.posts[0]["text"]


async def test_a_flagged_image_is_known_again_when_shrunk_and_recompressed(scene, group, post):
    await scene.start()
    page = poster("Roses for the spring fair\nMeet by the old gate", "https://roses.example")
    await scene.command(scene.mod, "/flag", reply_to=post(file(page)))

    copy = post(file(page.resize((600, 373)), "JPEG", quality=50))

    await scene.bot.settled()
    assert group.is_deleted(copy)


def test_a_nearly_blank_image_has_no_look():
    assert decode.look_of(poster(".")) == ""
    assert len(decode.look_of(poster(SCAM))) == 64


def test_too_many_pixels_are_refused_from_the_header_alone():
    with pytest.raises(Refused, match="too large"):
        decode.decode(file(Image.new("1", (6000, 6000)))[:100])


@pytest.mark.parametrize(
    "data", [b"", b"text", file(poster(SCAM))[:500], file(poster(""), "TIFF")], ids=len
)
def test_what_is_not_a_whole_image_of_a_common_format_is_refused(data):
    with pytest.raises(Refused, match="not an image"):
        decode.decode(data)
