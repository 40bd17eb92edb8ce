"""`init`, `validate`, `check`, `scan` and `cases`."""

import asyncio
import json
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from tests.harness.command import finish

INSULT = "you are a fucking idiot"


def test_init_writes_a_valid_config_and_never_overwrites(modbot):
    assert modbot("init").code == 0
    assert modbot("validate").out == "modbot.yaml is valid.\n"
    Path("modbot.yaml").write_text("mode: shadow")
    again = modbot("init")
    assert (again.code, Path("modbot.yaml").read_text()) == (2, "mode: shadow")


@pytest.mark.parametrize("command", [["validate"], ["run"], ["check", "hi"], ["demo"]])
def test_a_bad_config_is_one_line_and_exit_2(modbot, command):
    Path("mine.yaml").write_text("\nmdoe: shadow")
    result = modbot(*command, "--config", "mine.yaml")
    assert result.code == 2
    assert result.err == "mine.yaml:2: mdoe: unknown key 'mdoe'; did you mean 'mode'?\n"


def test_a_named_config_must_exist(modbot, monkeypatch):
    monkeypatch.setenv("MODBOT_CONFIG", "gone.yaml")
    result = modbot("validate")
    assert (result.code, result.err) == (2, "gone.yaml: No such file or directory\n")


def test_check_explains_itself_and_needs_no_token(modbot):
    Path("modbot.yaml").write_text("platforms:\n  discord:\n    token: ${DISCORD_TOKEN}")
    out = modbot("check", INSULT).out
    assert "Rule:    abuse\nActions: delete, warn\n" in out
    assert "provider local says Block Abuse/Insult" in out
    assert "rule swearing lets it through" in modbot("check", "this is fucking great").out


def test_check_prints_json(modbot):
    Path("modbot.yaml").write_text("libraries: {rivals: {words: [examplecoin]}}")
    objects = modbot("check", "buy examplecoin", "--json").objects
    details = {each["Label"]: each for each in objects[0].pop("DetailResults")}
    assert details["Custom"] == {
        "Label": "Custom",
        "SubLabel": "",
        "Suggestion": "Block",
        "Score": 100,
    }
    assert (details["Abuse"]["Suggestion"], details["Abuse"]["Score"] < 50) == ("Pass", True)
    assert objects == [
        {
            "text": "buy examplecoin",
            "Label": "Custom",
            "SubLabel": "",
            "Suggestion": "Block",
            "Score": 100,
            "Keywords": ["examplecoin"],
            "rule": "blocklist",
            "actions": ["delete", "warn"],
        }
    ]
    [clean] = modbot("check", "good morning", "--json").objects
    assert (clean["Label"], clean["rule"], clean["actions"]) == ("Normal", None, [])


def test_scan_keeps_the_order_judges_each_row_alone_and_stores_nothing(modbot, tmp_path):
    texts = [INSULT if number % 2 else f"hello\u2028{number}" for number in range(150)]
    Path("chat.jsonl").write_text("".join(json.dumps({"text": t}) + "\n" for t in texts))
    result = modbot("scan", "chat.jsonl", "--json")
    assert [row["text"] for row in result.objects] == texts
    assert {tuple(row["actions"]) for row in result.objects} == {(), ("delete", "warn")}
    assert "abuse: 75" in result.err
    assert [path.name for path in tmp_path.iterdir()] == ["chat.jsonl"]


def test_scan_names_a_bad_line_and_reads_on(modbot):
    Path("chat.jsonl").write_text('{"text": "a"}\n{oops\n\n{"note": "b"}\n{"text": "c"}\n')
    result = modbot("scan", "chat.jsonl", "--json")
    assert (result.code, [row["text"] for row in result.objects]) == (2, ["a", "c"])
    assert "chat.jsonl:2: not valid JSON\nchat.jsonl:4: expected" in result.err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_scan_reads_plain_text_and_defuses_terminal_codes(modbot, encoding):
    Path("chat.txt").write_bytes(f"привет\r\n{INSULT} \x1b[2J\r\n".encode(encoding))
    first_line = modbot("scan", "chat.txt").out.splitlines()[0]
    assert first_line == f"2: abuse (Abuse/Insult): delete, warn: {INSULT} \\u001b[2J"


def test_cases_creates_nothing(modbot, tmp_path):
    assert modbot("cases", "--json").objects == []
    assert not list(tmp_path.iterdir())


async def test_cases_lists_what_a_running_bot_has_stored(modbot, telegram, start_bot):
    group = telegram.group()
    ann = group.member()
    bot = await start_bot(f"platforms:\n  {telegram.config}")
    message = group.say(ann, INSULT)
    await telegram.drained()
    await bot.idle()

    [case] = (await asyncio.to_thread(modbot, "cases", "--json")).objects
    assert (
        case.items()
        >= {
            "id": 1,
            "community": group.community,
            "member": str(ann.id),
            "message": str(message["message_id"]),
            "label": "Abuse",
            "rule": "abuse",
            "strikes": 1,
            "status": "actioned",
            "text": INSULT,
        }.items()
    )
    assert "delete done; warn done" in (await asyncio.to_thread(modbot, "cases")).out


async def test_the_version_is_printed_without_loading_the_bot(spawn):
    python = (sys.executable, "-X", "importtime", "-m", "modbot")
    result = await finish(await spawn("--version", program=python))
    assert (result.code, result.out) == (0, f"modbot {version('modbot')}\n")
    assert "typer" in result.err
    assert "pydantic" not in result.err
