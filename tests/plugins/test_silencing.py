"""Which `@` in a plugin's text could notify somebody on Telegram."""

import pytest

from modbot import Card
from modbot.plugins.silencing import silenced
from modbot.testing import text_of


@pytest.mark.parametrize(
    "spans",
    [
        ["http://,@ann_smith"],
        ["http://@ann_smith"],
        ["https://nowhere/@ann_smith"],
        ["https://a.example,@ann_smith"],
        ["https://a.example/<@ann_smith"],
        ["https://a.example/«@ann_smith"],
        ["xhttps://a.example/@ann_smith"],
        ["ask @", "ann_smith"],
    ],
)
def test_a_username_outside_a_real_link_is_broken(spans):
    assert "@\u200bann_smith" in text_of(silenced(Card(lines=(tuple(spans),))))


@pytest.mark.parametrize("text", ["(https://a.example/x/@ann_smith)", "ann@a.example"])
def test_a_link_or_an_address_is_left_whole(text):
    assert text_of(silenced(Card(lines=((text,),)))) == text
