"""`report`, `cases` and `scan --cases`, on a history that the bot has made."""

import asyncio
import csv
import io
import re
from pathlib import Path

FORMULA = '=HYPERLINK("x");+1 examplecoin'


def text_of(page):
    return " ".join(re.sub(r"(?s)<style>.*</style>|<[^>]*>", " ", Path(page).read_text()).split())


async def test_a_history_is_reported_listed_and_tried_again(scene, modbot, clock):
    clock.skip(days=-3)
    await scene.start("rules: [{name: <b>coins, when: {label: Custom}, do: delete}]")
    await scene.say(scene.ann, FORMULA)
    await scene.say(scene.bob, "you are a fucking idiot")
    await scene.privately(scene.ann, "/appeal no")
    await scene.privately(scene.bob, "/appeal no")
    clock.skip(days=2, hours=3)
    await scene.decide("/appeals accept 1")
    await scene.decide("/appeals reject 2")
    await scene.say(scene.bob, "examplecoin again")
    await scene.bot.stop()

    async def run(*arguments):
        return await asyncio.to_thread(modbot, *arguments)

    await run("report")
    shown = text_of("report.html")
    for part in (
        "Cases over time: 3",
        "Custom 2",
        "&lt;b&gt;coins 2 1 50%",
        "Accepted 1 2d 3h",
        "local",
    ):
        assert part in shown
    assert not re.search(r"examplecoin|<script|https?:", Path("report.html").read_text())

    async def listed(*options):
        return [case["id"] for case in (await run("cases", "--json", *options)).objects]

    first_day = (await run("cases", "--json")).objects[0]["created_at"][:10]
    assert await listed("--member", scene.bob.id) == [2, 3]
    assert await listed("--status", "Overturned") == [1]
    assert await listed("--until", first_day, "--since", first_day) == [1, 2]
    assert await listed("--community", "discord:1") == []
    assert "did you mean 'open'" in (await run("cases", "--status", "opne")).err

    rows = list(csv.DictReader(io.StringIO((await run("cases", "--csv")).out)))
    assert rows[0]["text"] == """'=HYPERLINK("x");'+1 examplecoin"""

    Path("new.yaml").write_text("")
    out = (await run("scan", "--cases", "--config", "new.yaml")).out
    assert "Case 1: delete (<b>coins, strikes 0) → nothing" in out
    assert "would change: 2.\nModerators ruled on 2." in out
    assert "This policy agrees with 2, and the earlier one with 1." in out


def test_a_scan_has_a_report_too(modbot):
    Path("a.txt").write_text("you are a fucking idiot\nhello\n")
    modbot("scan", "a.txt", "--report", "scan.html")
    assert "Rule Fired abuse 1 Providers" in text_of("scan.html")
