"""Tests for the count of disguised words."""

import pytest

from modbot.text.disguises import DisguisedWords, count_disguised_words
from modbot.text.normalise import plain_text

DISGUISED = [
    ("cl\u2062aim yo\u2062ur pr\u200bize now", (3, 0, 0, 3, 0.75), "claim your prize now"),
    ("fr\ufe0fee ni\U000e0020tro", (2, 0, 0, 2, 1), "free nitro"),
    ("加\u200b微\u200b信吧", (2, 0, 0, 2, 0.5), "加微信吧"),
    ("Зaрaбoтoк бeз всяких влoжeний", (0, 3, 0, 3, 0.75), "заработок без всяких вложений"),
    ("сlaim nitrο", (0, 2, 0, 2, 1), "claim nitro"),
    ("рαбота mօney", (0, 2, 0, 2, 1), "работа money"),
    ("𝐟𝐫𝐞𝐞 ɴɪᴛʀᴏ 🅵🅾🆁 you", (0, 0, 3, 3, 0.75), "free nitro for you"),
]


@pytest.mark.parametrize(("text", "counts", "plain"), DISGUISED)
def test_disguised_words_are_counted_and_read_plainly(text, counts, plain):
    assert count_disguised_words(text) == counts
    assert plain_text(text) == plain


@pytest.mark.parametrize(
    "text",
    [
        "hi👨\u200d👩\u200d👧there ❤\ufe0fyou 1\ufe0f\u20e3 🇺🇦🇩🇪🇫🇷 🅰\ufe0f🅱\ufe0f🅾\ufe0f",
        "می\u200cخواهم क्\u200dष \u200fhello\u200e",
        "за\u0301мок cafe\u0301 Donau\xaddampf\xadschiff",
        "我用iPhone打CS，ＷｉＦｉがない 葛\U000e0100城",
        "Wi-Fi-роутер iPhoneа PCшник вTelegram SMSки привiт",
        "5μs 10kΩ Δx 2πfC TNFα sinαcosα 𝐹 = 𝑚𝑔ℎ ℝ",
        'print("ok\\nПривет") [a-zA-Zа-яА-Я]',
    ],
)
def test_honest_uses_of_the_same_characters_are_no_disguise(text):
    assert count_disguised_words(text) == DisguisedWords()
