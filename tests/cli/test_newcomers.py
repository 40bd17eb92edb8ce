"""`check`, `scan`, `validate` and `cases` tell a newcomer from a regular as the bot does."""

import asyncio
import json
from pathlib import Path

import pytest

from tests.harness.verdicts import DICTATED

pytestmark = pytest.mark.usefixtures("dictated")

LIKELY, INSULT = "Ad/Promotion 75", "Abuse/Insult 60"
REMOVED, MUTED = "newcomer-likely-spam", "newcomer-likely-spam-again"
WEEK = 7 * 24 * 60


@pytest.fixture(autouse=True)
def config(modbot):
    Path("modbot.yaml").write_text(DICTATED)


def rules_for(modbot, *rows):
    """Scan one author's rows, each a minute (or None) and a text."""
    lines = (
        {"author": "ann", "text": f"{text} ({number})"}
        | ({} if minute is None else {"time": 1_750_000_000 + 60 * minute})
        for number, (minute, text) in enumerate(rows)
    )
    Path("a.jsonl").write_text("\n".join(map(json.dumps, lines)))
    return [row["rule"] for row in modbot("scan", "a.jsonl", "--json").objects]


@pytest.mark.parametrize("command", [("check", LIKELY), ("scan", "a.txt")])
@pytest.mark.parametrize(
    ("options", "rule"),
    [((), REMOVED), (("--as", "newcomer"), REMOVED), (("--as", "Regular"), "review")],
)
def test_a_text_without_an_author_is_a_first_message_by_default(modbot, command, options, rule):
    Path("a.txt").write_text(LIKELY)
    [row] = modbot(*command, "--json", *options).objects
    detail = {"Label": "Ad", "SubLabel": "Promotion", "Suggestion": "Review", "Score": 75}
    assert (row["rule"], row["DetailResults"]) == (rule, [detail])


def test_an_example_is_a_regulars_unless_it_says_otherwise(modbot):
    Path("modbot.yaml").write_text(
        f"{DICTATED}examples:\n- {{text: {LIKELY}, actions: escalate}}\n"
        f"- {{text: {LIKELY}, actions: [delete, warn, escalate], as: newcomer}}"
    )
    assert modbot("validate").code == 0


@pytest.mark.parametrize(
    ("minutes", "text", "rule"),
    [
        ([0, 10, 20, 30, 40], "hi", "review"),
        ([0, 10, 20, 30, 39], "hi", REMOVED),
        ([0, 10, 20, 30, 40], "/roll", REMOVED),
        ([0, 10, 20, 30, 40], INSULT, REMOVED),
        ([140, 130, 120, 110, 100], "hi", "review"),
        ([None] * 5, "hi", "review"),
        ([None] * 4, "hi", REMOVED),
    ],
)
def test_a_scan_counts_each_authors_posts(modbot, minutes, text, rule):
    rows = [(minute, text) for minute in minutes]
    assert rules_for(modbot, *rows, (minutes[-1] and 60, LIKELY))[-1] == rule


def test_a_scan_mutes_for_a_second_advert_while_the_first_waits(modbot):
    rows = [(0, LIKELY), (60, LIKELY), (61 + WEEK, LIKELY)]
    assert rules_for(modbot, *rows) == [REMOVED, MUTED, REMOVED]


def test_a_scan_warns_for_a_third_insult_only_within_ten_minutes(modbot):
    rules = rules_for(modbot, *((minute, INSULT) for minute in (0, 11, 12, 13, 14)))
    assert rules == ["review", "review", "review", "repeated-insults", "review"]
    assert rules_for(modbot, *[(None, INSULT)] * 3) == ["review"] * 3


async def test_stored_cases_are_judged_as_their_members_stood(scene, modbot, clock):
    await scene.start(DICTATED)
    await scene.decide("/risk trust", scene.bob.id)
    for member, text in [(scene.ann, LIKELY), (scene.ann, "Ad/Contact 72"), (scene.bob, LIKELY)]:
        await scene.say(member, text)
        clock.skip(seconds=20)
    for number in range(3):
        await scene.say(scene.bob, f"{INSULT} number {number}")
    await scene.say(scene.bob, "SelfHarm/Intent 80")
    numbers = {case.rule: case.id for case in await scene.bot.cases()}
    await scene.decide(f"/queue confirm {numbers[REMOVED]}")
    await scene.decide(f"/queue seen {numbers['self-harm']}")
    clock.skip(days=8)
    await scene.bot.settled()
    await scene.bot.stop()

    async def run(*arguments):
        return await asyncio.to_thread(modbot, *arguments)

    assert {MUTED, "repeated-insults"} <= numbers.keys()
    assert (await run("scan", "--cases")).out.startswith(
        "Cases: 7. Decisions that would change: 0.\nModerators ruled on 1."
    )
    for status, count in (("expired", 5), ("seen", 1)):
        assert len((await run("cases", "--json", "--status", status)).objects) == count
