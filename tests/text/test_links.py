"""A link is read as leading where a chat client would take the reader."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from modbot.text.invites import invite_in
from modbot.text.links import find_links


def hosts(text):
    return [link.host for link in find_links(text)]


@pytest.mark.parametrize(
    "text",
    [
        "see example.com.",
        "(EXAMPLE.com)",
        "wait...example.com!",
        "<https://example.com>",
        "[here](https://example.com)",
        "**https://example.com**",
        "__example.com__",
        "||example.com/a||",
        "HTTPS://example.com.:8443/a?b#c",
        "https://example.org@example.com",
        "https://example.org:a@b@example.com/",
        "example.org@example.com",
        r"https://example.com\@example.org",
        r"https:\\example.com",
        "https://example.com#@example.org",
        "https://%65xample%2Ecom",
        "https://exam\u200bple.com",
        "exam\u00adple.com",
        "https://ｅｘａｍｐｌｅ．ｃｏｍ",
        "example。com",
        "请访问example.com领取",
        "你好。example.com。谢谢",
        "看https://example.com。谢谢",
        "看https://example.com/a领取",
        "see.https://example.com",
        "seehttps://example.com",
        "[look](http:example.com)",
        "[look](https:/example.com)",
        "[look](<https:////example.com>)",
        "[look](//example.com)",
        "<https://exam\nple.com>",
        "<ht\ntps\n:\n//exam\tple.\r\ncom\n>",
        "> [look](<ht\n> tps://exam\n> ple.com>)",
        '[look](https://exam\nple.com "ask me@home")',
        '[look](<https://a "b)中@example.com>)',
        "https://exam**ple**.com",
        "https://||example||.com",
        "**https://**example.com",
        "example~~.~~com",
        r"https\:\/\/example\.com",
        "**https://example.com**and",
        "https://example.com...and",
        "https://example\u2024com",
        "https://example.com/?next=https://example.org",
    ],
)
def test_the_host_is_found_however_it_is_written(text):
    assert hosts(text) == ["example.com"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("https://example.org.example.com", ["example.org.example.com"]),
        ("https://example.org。example。com", ["example.org.example.com"]),
        ("[https://example.org/a](https://example.com)", ["example.org", "example.com"]),
        ("https://example.org/a,https://example.com", ["example.org", "example.com"]),
        ("看example.org和example.com吧", ["example.org", "example.com"]),
        ("Пример.РФ xn--e1afmkfd.xn--p1ai", ["xn--e1afmkfd.xn--p1ai"] * 2),
        ("https://例子.com", ["xn--fsqu00a.com"]),
        ("https://еxample.com", ["xn--xample-2of.com"]),
        ("http://2130706433/ http://0x7f.1 http://[::1]:80", ["127.0.0.1", "127.0.0.1", "::1"]),
        ("[look](http:shop.invalid) <https:1.2.3.4>", ["shop.invalid", "1.2.3.4"]),
        (r"[a](https://example.org\@example.com)", ["example.com", "example.org"]),
        ("<https://example.org/\nhttps://example.com>", ["example.org", "example.com"]),
        (r"HTTP:1.1 C:\Users\me\.android pkg/__init__.py", []),
        ('https://example.org"@shop.invalid', ["shop.invalid", "example.org"]),
        ("https://_shop_.invalid", ["shop.invalid", "_shop_.invalid"]),
        ("https://shop.invalid", ["shop.invalid"]),
        ("notes.txt node.js 1.10 e.g. src/main.rs https:// 好的。谢谢", []),
    ],
)
def test_links_are_told_apart(text, expected):
    assert hosts(text) == expected


def test_a_file_name_is_doubtful_until_it_looks_like_an_address():
    links = find_links("setup.py www.setup.py setup.py/a https://setup.py")
    assert [link.doubtful for link in links] == [True, False, False, False]


def test_a_link_ends_before_what_closes_around_it():
    text = "\u200b(see https://example.com/a_(b)), ok"
    (link,) = find_links(text)
    assert text[link.start : link.end] == "https://example.com/a_(b)"


@pytest.mark.parametrize(
    ("text", "invite"),
    [
        ("discord.gg/Ours?event=1", "discord.gg/ours"),
        ("https://canary.discord.com/invite/%6Furs", "discord.gg/ours"),
        (r"https://discordapp.com\invite\ours", "discord.gg/ours"),
        ("discord://-/invite/ours", "discord.gg/ours"),
        ("https://discord.gg/ours/../theirs", "discord.gg/theirs"),
        ("t.me/+AbC-1", "t.me/+abc-1"),
        ("telegram.me/joinchat/AbC-1", "t.me/+abc-1"),
        ("tg://join?invite=AbC-1", "t.me/+abc-1"),
        ("t.me/our_group", "t.me/our_group"),
        ("ourgroup.t.me", "t.me/ourgroup"),
        ("https://our_group.t.me", "t.me/our_group"),
        ("tg:resolve?domain=our_group", "t.me/our_group"),
        ("discord.gg/ou**rs**", "discord.gg/ours"),
        ("||discord.gg/ours||too", "discord.gg/ours"),
        ("<https://dis\ncord.gg/ou\nrs>", "discord.gg/ours"),
        (r"t.me/our\_group", "t.me/our_group"),
        ("https://www.dsc.gg/Ours", "dsc.gg/ours"),
        ("discord.me/ours", "discord.me/ours"),
        ("disboard.org/ru/server/join/123", "disboard.org/123"),
        ("top.gg/servers/123", "top.gg/123"),
        ("discord.com/servers/ours-123", "discord.com/ours-123"),
        ("tgstat.ru/channel/@our_group", "tgstat.ru/our_group"),
        ("ttttt.me/our_group", "ttttt.me/our_group"),
        ("top.gg/bot/123", None),
        ("disboard.org/servers/tag/chess", None),
        ("https://dsc.gg", None),
        ("https://discord.com/channels/1/2", None),
        ("discord.gg", None),
        ("notdiscord.gg/ours", None),
        ("t.me/c/123/45", None),
        ("t.me/our_group/45", None),
        ("t.me/addstickers/cats", None),
        ("t.me/+15551234567", None),
        ("t.me/weather_bot", None),
        ("tg://user?id=1", None),
    ],
)
def test_each_invite_has_one_spelling(text, invite):
    (link,) = find_links(text)
    assert invite_in(link.host, link.path) == invite


PIECES = [
    "https://",
    "tg:",
    "join",
    "a",
    "com",
    "1",
    "%ff",
    "中",
    "\u200b",
    "\ud800",
    *".。/\\@:[]()- ",
]


@given(st.lists(st.sampled_from(PIECES), max_size=20).map("".join))
def test_no_text_before_a_link_hides_it(noise):
    assert hosts(f"{noise} example.com")[-1] == "example.com"
