"""Links that are not what they seem. The hosts are invented, and none is contacted."""

import pytest

from modbot import Link


@pytest.mark.parametrize(
    ("host", "suggestion"),
    [
        ("dlscord-gift.example", "Block"),
        ("stearncommunlty-trade.example", "Block"),
        ("disocrd.example", "Review"),
        ("dіscord.example", "Review"),
        ("discord-airdrop.example", "Review"),
        ("discord.com.files.example", "Review"),
        ("steamcomnunity.example", "Review"),
        ("te1egram.example", "Review"),
    ],
)
async def test_a_look_alike_domain_is_a_scam(ask, host, suggestion):
    verdict = (await ask(f"https://{host}/a")).verdict
    assert (verdict.full_label, verdict.suggestion) == ("Ad/Scam", suggestion)
    assert "imitates" in verdict.reason


@pytest.mark.parametrize(
    "host",
    [
        "discord.com", "cdn.discordapp.com", "store.steampowered.com", "core.telegram.org",
        "discord.js.org", "discordpy.readthedocs.io", "discogs.com", "meta.discourse.org",
        "telegraph.co.uk", "steamdb.info", "python-telegram-bot.org", "steamgifts.com",
    ],
)  # fmt: skip
async def test_the_real_site_and_its_neighbours_pass(ask, host):
    assert not (await ask(f"https://{host}/a")).verdict.objects


@pytest.mark.parametrize(
    ("label", "url", "suggestion"),
    [
        ("steamcommunity.com/id/42", "https://other.example/42", "Block"),
        ("example.com", "https://other.example/", "Review"),
        ("example.com", "https://example.com.other.example/", "Review"),
        ("www.example.com", "https://docs.example.com/a", "Pass"),
        ("discord.gg/abc", "https://discord.com/channels/1", "Pass"),
        ("the manual", "https://other.example/", "Pass"),
        ("setup.py", "https://other.example/", "Pass"),
        ("ASP.NET", "https://other.example/", "Pass"),
    ],
)
async def test_link_text_must_not_name_another_host(ask, label, url, suggestion):
    hidden = await ask(f"{label}\n{url}", links=(Link(label=label, url=url),))
    written = await ask(f"[{label}]({url})")
    assert hidden.verdict.suggestion == written.verdict.suggestion == suggestion


@pytest.mark.parametrize(
    "target",
    [
        "http:other.example",
        "HTTPS://other.example",
        "//other.example",
        "<ht\ntps://other.example>",
        '  https://other.example "a title"',
    ],
)
async def test_a_target_is_compared_however_it_is_written(ask, target):
    verdict = (await ask(f"[steamcommunity.com/id/42]({target})")).verdict
    assert verdict.suggestion == "Block"
    assert "leads to other.example" in verdict.reason


async def test_a_target_that_an_allow_list_took_out_is_not_held_against_the_text(ask):
    link = Link(label="example.com", url="https://other.example/")
    assert not (await ask("example.com", links=(link,))).verdict.objects
