"""Operators' libraries and link rules, from their settings to verdicts."""

import pytest
from pydantic import ValidationError

from modbot.errors import InputError
from modbot.policy.libraries.library import Library
from modbot.policy.libraries.matcher import LibraryMatcher
from modbot.policy.libraries.settings import LibrarySettings, LinkSettings


def screen(links=None, **libraries):
    compiled = [Library(name, LibrarySettings(**keys)) for name, keys in libraries.items()]
    return LibraryMatcher(compiled, LinkSettings(**links or {}))


def keywords(screen, text):
    return [word for verdict in screen.check(text) for word in verdict.keywords]


def test_each_library_that_hits_gives_its_own_verdict():
    rivals, spoilers = screen(
        rivals={"words": "examplecoin"},
        spoilers={"words": ["the butler"], "label": "Plot", "suggestion": "review"},
        unused={"words": "nothing"},
    ).check("The Butler bought ех\u200bamplecoin")

    assert (rivals.source, rivals.source_kind, rivals.score) == ("rivals", "library", 100)
    assert (rivals.label, rivals.suggestion) == ("Custom", "Block")
    assert rivals.keywords == ("examplecoin",)
    assert "examplecoin" in rivals.reason
    assert (spoilers.label, spoilers.suggestion) == ("Plot", "Review")


def test_files_hold_a_word_or_phrase_a_line(tmp_path):
    (tmp_path / "a.txt").write_text("# rivals\n\n  one coin \r\n#tag\n", encoding="utf-16")
    (tmp_path / "b.txt").write_text("\n".join(f"word{n}" for n in range(5000)))
    listed = screen(a={"file": ["a.txt", "b.txt"]})
    assert keywords(listed, "# rivals: one coin #tag word4999") == ["one coin", "#tag", "word4999"]


def test_an_unreadable_file_is_named():
    with pytest.raises(InputError, match=r"missing\.txt"):
        screen(a={"file": "missing.txt"})


def test_patterns_see_the_text_as_sent_and_undisguised():
    listed = screen(a={"patterns": [r"order-\d+", "(?-i)[A-Z]{8}", "z*"]})
    assert keywords(listed, "ｏｒｄｅｒ-12 \ud800") == ["ｏｒｄｅｒ-12"]
    assert keywords(listed, "SHOUTING, not shouting") == ["SHOUTING"]
    assert keywords(listed, "hello") == []


@pytest.mark.parametrize(
    ("key", "item", "cause"),
    [
        ("patterns", "(open", r"missing \)"),
        ("patterns", "(?=x)", "no look-around"),
        ("domains", "two words", "expected a domain"),
        ("domains", "example", "expected a domain"),
        ("words", " \u200b", "cannot be empty"),
    ],
)
def test_a_bad_item_is_an_error_on_that_item(key, item, cause, capfd):
    with pytest.raises(ValidationError, match=cause) as raised:
        LibrarySettings(**{key: ["example.com", item]})
    assert [error["loc"] for error in raised.value.errors()] == [(key, 1)]
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    "typed", ["Example.COM", "*.example.com", "www.example.com", "https://example.com:443/a?b"]
)
def test_a_domain_covers_its_subdomains_however_it_is_typed(typed):
    listed = screen(a={"domains": typed})
    assert keywords(listed, "go to shop.example.com") == ["example.com"]
    assert keywords(listed, "myexample.com example.com.au https://example.com@example.org") == []


def test_a_unicode_domain_matches_its_punycode():
    assert screen(a={"domains": "Пример.рф"}).check("https://xn--e1afmkfd.xn--p1ai")


def test_a_path_lists_only_part_of_a_host():
    listed = screen(a={"domains": ["example.com/rival", "https://discord.gg/rival"]})
    assert len(keywords(listed, "example.com/rival/shop discord.com/invite/rival")) == 2
    assert keywords(listed, "example.com/rivalry example.com discord.gg/other") == []


def test_a_file_name_is_not_a_link_to_a_listed_ending():
    listed = screen(a={"domains": ["*.zip", "example.sh"]})
    assert keywords(listed, "unpack photos.zip and run ./example.sh") == []
    assert keywords(listed, "https://photos.zip or example.sh") == ["zip", "example.sh"]


def test_allow_excuses_only_its_own_library_and_only_there():
    both = screen(a={"words": "coin", "allow": "coin toss"}, b={"words": "toss"})
    assert keywords(both, "a coin toss") == ["toss"]
    assert keywords(both, "a coin toss for a coin") == ["coin", "toss"]


def test_an_allowed_host_is_excused_and_its_imitation_is_not():
    listed = screen(a={"words": "coin", "domains": "example.com", "allow": "docs.example.com"})
    assert keywords(listed, "https://docs.example.com/coin") == []
    assert keywords(listed, "docs.example.com.shop.example.com") == ["example.com"]


def test_allowed_links_are_exempt_and_block_no_others():
    listed = screen({"allow": "example.org"}, a={"words": "coin"})
    assert keywords(listed, "https://wiki.example.org/coin and example.net") == []
    assert keywords(listed, "https://example.org@example.net/coin") == ["coin"]


def test_invites_are_blocked_except_our_own():
    guarded = screen({"allow": ["discord.gg/ours", "t.me/ourgroup"], "block_invites": "true"})
    assert guarded.check("discord.com/invite/ours tg://resolve?domain=ourgroup") == []

    (verdict,) = guarded.check("discord.gg/ours2 t.me/+abc")
    assert (verdict.source, verdict.label, verdict.sub_label) == ("links", "Ad", "Invite")
    assert (verdict.suggestion, verdict.keywords) == ("Block", ("discord.gg/ours2", "t.me/+abc"))
    assert screen().check("discord.gg/theirs") == []


def test_what_is_allowed_is_blanked_for_a_second_opinion():
    listed = screen({"allow": "example.org"}, a={"allow": "Moby Dick"})
    rest = listed.without_allowed("read MOBY  dick at https://example.org/a你好 or example.net")
    assert rest.split() == ["read", "at", "你好", "or", "example.net"]
    assert listed.without_allowed("only example.net") is None


def test_an_invite_through_a_shortener_or_directory_can_be_allowed():
    rules = screen({"block_invites": True, "allow": ["dsc.gg/ours", "disboard.org/server/1"]})
    assert keywords(rules, "https://dsc.gg/Ours disboard.org/de/server/join/1") == []
    assert keywords(rules, "dsc.gg/theirs disboard.org/server/2") == [
        "dsc.gg/theirs",
        "disboard.org/2",
    ]


@pytest.mark.parametrize(
    "text", ["<https://example.org\n@example.com>", "<https://example.org/\nhttps://example.com>"]
)
def test_an_allowed_reading_of_a_link_does_not_excuse_a_blocked_one(text):
    rules = screen({"allow": ["example.org"]}, bad={"domains": ["example.com"]})
    assert keywords(rules, text) == ["example.com"]
