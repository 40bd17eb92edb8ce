"""Cards become markup that members' text cannot break, and that always fits."""

import re

from hypothesis import given, settings
from hypothesis import strategies as st

from modbot import Anchor, Card, Mention, Verbatim
from modbot_adapters.discord.rendering import render


def line(*spans):
    return render(Card(lines=(spans,)))


def test_a_card_reads_as_written():
    card = Card(
        title="Case 7",
        lines=(
            (Mention("42", "alice"), " broke no-adverts: ", Verbatim("coin")),
            ("Text:", Verbatim("one\ntwo", block=True)),
            (Anchor("Open", "https://example.org/a_(b)"),),
        ),
    )

    assert render(card) == (
        "**Case 7**\n<@42> broke no-adverts: `coin`\nText:\n```\none\ntwo\n```\n"
        "[Open](<https://example.org/a_%28b%29>)"
    )


def test_plain_text_holds_no_markup():
    assert line("_*[<&`|~\\") == r"\_\*\[\<&\`\|\~\\"
    assert line("# a\n> b\n- c\n1. d") == "\\# a\n\\> b\n\\- c\n1\\. d"
    assert line("https://example.org") == r"https\://example.org"


def test_pings_and_invites_are_dead_even_in_code():
    markup = line("@here ", Verbatim("@everyone discord.gg/advert"))

    assert not re.search(r"@here|@everyone|discord\.gg", markup)


def test_blocks_are_cut_before_anything_else():
    before, after = "b" * 500, "a" * 500

    markup = render(Card(lines=((before,), (Verbatim("😀" * 4000, block=True),), (after,))))

    assert markup.startswith(before)
    assert markup.endswith(f"😀…\n```\n{after}")
    assert 1990 < len(markup.encode("utf-16-le")) / 2 <= 2000


def test_a_card_of_too_many_lines_loses_its_end():
    markup = render(Card(lines=tuple((f"line {n}",) for n in range(1000))))

    assert markup.startswith("line 0\nline 1\n")
    assert markup.endswith("…")
    assert len(markup) <= 2000


hostile = st.builds(str.__mul__, st.text("`\\\n *X😀", max_size=8), st.sampled_from([1, 40, 600]))
spans = st.builds(Verbatim, hostile, st.booleans()) | st.sampled_from(["own ", "\\", "`"])


@settings(max_examples=60)
@given(st.lists(st.lists(spans, max_size=4).map(tuple), max_size=6).map(tuple))
def test_members_text_stays_inside_code_and_the_card_fits(lines):
    markup = render(Card(lines=lines))

    outside = re.sub(r"\\.|```\n[^`]*\n```|`[^`\n]+`", "", markup)
    assert not set(outside) & set("`X*😀")
    assert 0 < len(markup.encode("utf-16-le")) / 2 <= 2000
