"""A listed word is found through its disguises, and never where nobody wrote it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from modbot.text.normalise import Normalised
from modbot.text.words import WordMatcher


def found(word, text):
    return [text[hit.start : hit.end] for hit in WordMatcher([word]).find(Normalised(text))]


@pytest.mark.parametrize(
    ("word", "disguise"),
    [
        ("examplecoin", "ExampleCOIN"),
        ("examplecoin", "exam\u200bple\u2060co\u00adin"),
        ("examplecoin", "exam\u3164plecoin"),
        ("examplecoin", "e\u0336x\u0336a\u0301mplëcøin"),
        ("examplecoin", "ехаmрlесоіn"),
        ("examplecoin", "εxαmplεcοιn"),
        ("examplecoin", "3x4mp1ec01n"),
        ("examplecoin", "exampIecoin"),
        ("examplecoin", "example-coin"),
        ("spam", "𝐬𝐩𝐚𝐦"),
        ("spam", "ｓｐａｍ"),
        ("spam", "ⓢⓟⓐⓜ"),
        ("spam", "🆂🅿🅰🅼"),
        ("spam", "ꜱᴘᴀᴍ"),
        ("spam", "ᔕᑭᗩᗰ"),
        ("spam", "🇸 🇵 🇦 🇲"),
        ("spam", "$p@m"),
        ("spam", "s p a m"),
        ("spam", "s.p.a.m"),
        ("spam", "s-p-4-m"),
        ("spam", "s\np\na\nm"),
        ("spam", "s🔥p🔥a🔥m"),
        ("spam", "sp*m"),
        ("spam", "s**m"),
        ("spam", "s**pa**m"),
        ("spam", "sp||a||m"),
        ("spam", "sssspaaaaaaaaaaaaam"),
        ("spam", "sp am"),
        ("spam", "sp.am"),
        ("spammer", "spa mm er"),
        ("spammer", "spamme r"),
        ("spammer", "spa mmer"),
        ("free coins", "fr ee coi ns"),
        ("реклама", "рек лама"),
        ("spam", "ѕⲣαm"),
        ("spam", "spმm"),
        ("реклама", "рεклⲁмa"),
        ("реклама", "рекլама"),
        ("реклама", "рєқлама"),
        ("kill", "k1ll"),
        ("shill", "sh!llllll"),
        ("free coins", "free   **coins"),
        ("free coins", "free\ncoins"),
        ("free coins", "f r e e c o i n s"),
        ("free coins", "f r e e  c o i n s"),
        ("scope", "ѕсоре"),
        ("cope", "соре"),
        ("реклама", "peклaмa"),
        ("реклама", "р е к л а м а"),
        ("сахар", "caxap"),
        ("вебкам", "BE6KAМ"),
        ("заказ", "3@каз"),
        ("ёлка", "елка"),
        ("straße", "STRASSE"),
        ("мой", "мои\u0306"),
        ("广告", "廣告"),
        ("廣告", "广告"),
        ("广告", "广 告"),
        ("广告", "广*告"),
        ("coño", "con\u0303o"),
    ],
)
def test_a_disguised_word_is_found_where_it_was_typed(word, disguise):
    assert found(word, f"well, {disguise} then") == [disguise]


@pytest.mark.parametrize(
    ("word", "text"),
    [
        ("cunt", "Scunthorpe"),
        ("cunt", "S c u n t h o r p e"),
        ("ass", "classic"),
        ("ass", "as good as"),
        ("ass", "my A55 took 45s, error 455"),
        ("penis", "the pen is"),
        ("the rapist", "my therapist"),
        ("whore", "those who re-enter"),
        ("shit", "it's hit, the 90 s hit"),
        ("shit", "shοt"),
        ("spam", "my isp am I right, sp. am"),
        ("небо", "не бо"),
        ("hell", "he'll come"),
        ("don", "I don't"),
        ("god", "good"),
        ("mail", "mali maii"),
        ("shit", "call s.hit()"),
        ("бля", "два рубля"),
        ("мой", "мои"),
        ("cop", "сор"),
        ("bot", "ВОТ ЭТО ДА"),
        ("mope", "море"),
        ("cặc", "các bạn"),
        ("广告", "这里很广，告诉你"),
        ("广告", "这里很广 告诉你"),
        ("ばか", "はか"),
        ("कम", "कमी"),
    ],
)
def test_no_word_is_created(word, text):
    assert found(word, text) == []


@pytest.mark.parametrize(
    ("word", "typed", "others"),
    [
        ("007", "agent 007!", "oot 07 0007 1007 7"),
        ("c++", "I like C++.", "c c+ abc++ c#"),
        ("1.10", "version 1.10.", "1.1 110 1.100 1.10.2 2.1.10 i.io"),
        ("$tsla", "buy $TSLA", "tsla stsla"),
        ("f***", "oh f***", "fine f"),
        ("🖕", "so 🖕", "so 👍"),
    ],
)
def test_numbers_and_signs_match_as_typed(word, typed, others):
    assert len(found(word, typed)) == 1
    assert found(word, others) == []


def test_a_star_lets_the_word_go_on():
    assert found("реклам*", "рекламой, антиреклама") == ["реклам"]
    assert found("*coin", "dogecoin coins") == ["coin"]
    assert found("реклам*", "р*кламой") == ["р*клам"]


def test_a_word_ends_where_chinese_begins():
    assert found("spam", "这是spam吗") == ["spam"]
    assert found("广告", "打广告的") == ["广告"]


@pytest.mark.parametrize("text", ["a s p a m", "s p a m!", "spam™", "spam🇬🇧", "_spam_", "spam's"])
def test_neighbours_do_not_hide_a_word(text):
    assert len(found("spam", text)) == 1


def test_the_plain_reading_undoes_disguises():
    assert Normalised("FR33 ｃоіns, n o w 廣告").plain.text == "free coins, now 广告"


@given(st.text(st.characters() | st.sampled_from("spam4 *.\u200b\ud800"), max_size=30))
def test_any_text_before_a_word_leaves_it_in_place(noise):
    text = f"{noise} and ѕр\u200bam"
    assert found("spam", text)[-1] == "ѕр\u200bam"


@given(st.text(min_size=1, max_size=12).filter(lambda word: Normalised(word).typed.text.strip()))
def test_any_visible_entry_finds_itself(word):
    assert found(word, word)
