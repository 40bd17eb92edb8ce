"""Each short way through the normaliser gives what the long way gives."""

import random

from modbot.text.disguises import disguises_in_ascii, possible_disguises
from modbot.text.normalise import as_typed
from modbot.text.short_words import any_is_no_word, is_no_word


def random_texts(alphabet):
    draw = random.Random(0)
    return ["".join(draw.choices(alphabet, k=draw.randint(0, 12))) for _ in range(3000)]


def test_ascii_is_read_the_short_way_only_where_folding_lowers_the_case_and_no_more():
    texts = [*random_texts("aaaaAAceoIl  \n\0.-*!@1"), "11111", "aAaAa", "     ", "a\x1cb\x7f"]
    read = {text: found for text in texts if (found := disguises_in_ascii(text))}
    assert 1000 < len(read) < len(texts)
    for text, found in read.items():
        assert as_typed(text).text == text.lower()
        assert found == possible_disguises(as_typed(text))


def test_many_pieces_are_tested_as_each_would_be():
    for pieces in map(str.split, random_texts("aeistrkn'ьна  ")):
        assert any_is_no_word(pieces) == any(map(is_no_word, pieces)), pieces
