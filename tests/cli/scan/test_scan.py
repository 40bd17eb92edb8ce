"""`modbot scan` on each kind of export."""

import asyncio
import json
from pathlib import Path

import pytest

from tests.standins.tencent import TencentStandIn

COINS = "libraries: {rivals: {words: [examplecoin], domains: [bad.example]}}\n"
DAY = 86_400
START = 1_750_000_000


@pytest.fixture
def scan(modbot):
    Path("modbot.yaml").write_text(COINS)

    def run(name, content, *options):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return modbot("scan", name, "--json", *options)

    return run


def actions(result):
    return [" ".join(row["actions"]) for row in result.objects]


def telegram_export(*messages):
    entries = [
        {"id": n, "type": "message", "date_unixtime": str(START + at), "from": "Ann"}
        | {"from_id": "user7", "text": text}
        for n, (at, text) in enumerate(messages, 1)
    ]
    pinned = {"id": 99, "type": "service", "action": "pin_message", "text": ""}
    return json.dumps(
        {"name": "G", "type": "private_supergroup", "id": 55, "messages": [*entries, pinned]}
    )


def test_the_ladder_runs_on_the_exports_clock(scan):
    hidden = ["see ", {"type": "text_link", "text": "here", "href": "https://bad.example"}]
    days = [(0, "examplecoin"), (40, "examplecoin a"), (41, hidden), (42, "examplecoin b")]
    result = scan("result.json", telegram_export(*((day * DAY, text) for day, text in days)))
    assert actions(result) == [*["delete warn"] * 3, "delete warn mute"]
    assert result.objects[2]["text"] == "see here"


def test_an_export_is_judged_under_its_communitys_settings(scan):
    Path("modbot.yaml").write_text(COINS + "communities: {telegram:-10055: {exempt: {members: 7}}}")
    assert actions(scan("result.json", telegram_export((0, "examplecoin")))) == [""]


@pytest.mark.parametrize(("apart", "strikes"), [(0, 1), (60, 0)])
def test_detectors_go_by_the_exports_times(scan, apart, strikes):
    result = scan("result.json", telegram_export(*((n * apart, f"note {n}") for n in range(40))))
    assert sum("warn" in each for each in actions(result)) == strikes


def test_discord_chat_exporters_json_and_csv(scan):
    def entry(number, content, **author):
        when = {"timestamp": "2025-03-01T10:00:00.123+01:00", "type": "Default"}
        return {
            "id": str(number),
            "content": content,
            "author": {"id": "9", "name": "a"} | author,
        } | when

    messages = [entry(1, "examplecoin"), entry(2, "examplecoin", isBot=True), entry(3, "hello")]
    export = {"guild": {"id": "1"}, "channel": {"id": "2", "categoryId": "3"}, "messages": messages}
    assert actions(scan("a.json", json.dumps(export))) == ["delete warn", "", ""]

    rows = [
        f'"9","a","2025-03-0{n}T10:00:00.1230000+01:00","two\nlines, examplecoin","",""'
        for n in "123"
    ]
    table = "\n".join(["AuthorID,Author,Date,Content,Attachments,Reactions", *rows])
    assert actions(scan("a.csv", table))[2] == "delete warn mute"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("привет, как дела", "cp1251"),
        ("今晚一起玩吗", "gbk"),
        ("déjà vu, señor", "cp1252"),
        ("привет, 你好", "utf-16-le"),
        ("привет, 你好", "utf-16"),
    ],
)
def test_a_table_as_a_spreadsheet_saves_it(scan, text, encoding):
    table = f"Chat, March\r\n\r\nWho;TEXT\r\nann;{text}\r\n;\r\nbob;007\r\n"
    result = scan("a.csv", table.encode(encoding))
    assert (result.code, [row["text"] for row in result.objects]) == (0, [text, "007"])


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        (
            "a.csv",
            "author,time,text\na,01/02/2025 10:00,hi",
            "a.csv:2: '01/02/2025 10:00' may be day or",
        ),
        ("a.csv", "text,author\nhi, there,ann", "a.csv:2: more fields than the header"),
        ("a.csv", "a,b\n1,2", "no header names a text column"),
        ("a.json", '{"messages": [', "is it cut off?"),
        ("a.json", "[" * 100, "nested more than 50 levels"),
        ("a.json", '[{"text": "hi"}]', "no `messages`"),
        ("a.txt", "ДАДА".encode("cp1251"), "a.txt:1: this is not UTF-8, and may be GBK or cp1251"),
        ("a.txt", "да\n".encode() + b"caf\xe9", "a.txt:2: unlike other lines"),
        ("a.txt", "같이 게임 가나".encode("cp949"), "may be GBK or cp949"),
        ("a.txt", "a" * 1_000_001, "longer than 1,000,000 characters"),
    ],
    ids=range(10),
)
def test_what_cannot_be_read_is_named(scan, name, content, said):
    result = scan(name, content)
    assert (result.code, said in result.err) == (2, True), result.err


def test_an_encoding_can_be_given(scan):
    assert (
        scan("a.txt", "ДАДА".encode("cp1251"), "--encoding", "cp1251").objects[0]["text"] == "ДАДА"
    )


def test_against_lists_only_what_changes(scan):
    Path("old.yaml").write_text("libraries: {rivals: {words: [examplecoin, othercoin]}}")
    result = scan("a.txt", "examplecoin\nothercoin\nhello\n", "--against", "old.yaml")
    [changed] = result.objects
    assert (changed["text"], changed["rule"], changed["was"]["rule"]) == (
        "othercoin",
        None,
        "blocklist",
    )
    assert "would change: 1." in result.err


def test_a_shadow_rule_is_counted_apart(scan):
    rule = "{name: trial, when: {label: [Custom, Abuse]}, do: [ban], mode: shadow}"
    Path("modbot.yaml").write_text(f"{COINS}rules: [{rule}]")
    summary = scan("a.txt", "examplecoin\nthis is fucking great\nhello").err
    assert "Acted on: 1.\n  blocklist: 1\n  in shadow, trial: 2" in summary


def test_rows_that_run_backwards_earn_no_mute_and_are_pointed_out(scan):
    rows = [f"ann,2025-{month:02}-01 10:00,examplecoin" for month in (11, 9, 7, 5, 3)]
    result = scan("a.csv", "\n".join(["Chat, message, 2025", "author,time,text", *rows]))
    assert actions(result) == ["delete warn"] * 5
    assert "older than the one before: 4" in result.err


def test_the_report_never_overwrites_the_export(scan):
    assert scan("a.txt", "hello", "--report", "a.txt").code == 2
    assert Path("a.txt").read_text() == "hello"


async def test_a_scan_keeps_to_a_providers_rate_limit_and_leaves_it_no_text_unjudged(scan):
    async with TencentStandIn(rate_limit=3) as tencent:
        tencent.flag("note")
        # All at once, the last three would wait two seconds for their turn, and give up.
        provider = {"use": "tencent", **tencent.settings, "rate_limit": 3, "timeout": "3.6s"}
        Path("modbot.yaml").write_text(f"providers: [{provider}]")
        result = await asyncio.to_thread(scan, "a.txt", "".join(f"note {n}\n" for n in range(9)))

    assert (actions(result), len(tencent.calls)) == (["delete warn"] * 9, 9)


PAGE = '<!DOCTYPE html>\n<html>\n <head>\n<title>Exported Data</title>\n<div class="text">\nhi\n'
TXT_MESSAGES = "[10/6/2023 12:37 AM] ann\nhello\n\n\n[10/6/2023 12:38 AM] bob (pinned)\nhi\n"
TXT = f"{'=' * 62}\nGuild: Chess\nChannel: Text / general\n{'=' * 62}\n\n{TXT_MESSAGES}"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("messages.html", PAGE),
        ("messages.txt", PAGE.encode("utf-16")),
        ("a.json", f"<!-- saved --><html lang=en><head>{'<p>hi' * 300_000}"),
        ("a.HTM", "<div>hi</div>"),
        ("general.txt", TXT.replace("\n", "\r\n").encode("utf-8-sig")),
        ("general.csv", TXT),
        ("part.txt", TXT_MESSAGES),
        ("copied.txt", "Ann Lee, [06.10.2023 12:37]\nhello\n\nBob, [06.10.2023 12:38]\nhi\n"),
    ],
    ids=range(8),
)
def test_an_export_whose_lines_are_not_messages_is_refused_with_what_to_export(scan, name, content):
    result = scan(name, content)
    assert (result.code, result.out) == (2, "")
    assert "export it as JSON" in result.err or "Machine-readable JSON" in result.err


@pytest.mark.parametrize(
    ("content", "texts"),
    [
        (telegram_export((0, "hi")), ["hi"]),
        ("AuthorID\tAuthor\tContent\n9\ta\thi", ["hi"]),
        ('{"text": "hi"}\n{"text": "ho"}', ["hi", "ho"]),
        ("<html> is a tag\nmessage", ["<html> is a tag", "message"]),
        ("text, please\n[10/6/2023 12:37] ann", ["text, please", "[10/6/2023 12:37] ann"]),
    ],
    ids=range(5),
)
def test_a_file_is_read_as_what_it_is_whatever_its_name(scan, content, texts):
    assert [row["text"] for row in scan("a.txt", content).objects] == texts


@pytest.mark.parametrize(
    ("written", "text"),
    [
        (r"a\x01b\x1F\x00", "a\x01b\x1f\x00"),
        (r"C:\\x01 \\\x0C", "C:\\x01 \\\x0c"),
        ("raw\x01", "raw\x01"),
        (r"\ud83d\ude00 \ud83d \ude00", "😀 \ufffd \ufffd"),
        (r"\x01\\" * 30_000, "\x01\\" * 30_000),
    ],
    ids=range(5),
)
def test_escapes_that_json_lacks_are_read(scan, written, text):
    result = scan("result.json", telegram_export((0, "TEXT"), (60, "hi")).replace("TEXT", written))
    assert (result.code, [row["text"] for row in result.objects]) == (0, [text, "hi"])


def test_an_unquoted_emoji_file_and_a_buttons_raw_bytes_stop_nothing(scan):
    emoji = {"type": "custom_emoji", "text": "😮", "document_id": "FILE"}
    export = json.loads(telegram_export((0, ["да ", emoji]), (60, "нет")))
    export["messages"][0]["inline_bot_buttons"] = [[{"data": "BYTES", "text": "go"}]]
    content = json.dumps(export, indent=1, ensure_ascii=False).encode()
    content = content.replace(b'"FILE"', b"video_files/sticker (2).webm")
    result = scan("result.json", content.replace(b"BYTES", b"\xff\\x01\x9c"))
    assert (result.code, [row["text"] for row in result.objects]) == (0, ["да 😮", "нет"])


@pytest.mark.parametrize("extra", [{"photo": "a.jpg"}, {"forwarded_from": "Bob"}])
def test_what_was_sent_with_one_tap_is_no_flood(scan, extra):
    export = json.loads(telegram_export(*((0, f"note {n}") for n in range(10))))
    export["messages"] = [message | extra for message in export["messages"]]
    assert actions(scan("result.json", json.dumps(export))) == [""] * 10


def table_of(times, text="note"):
    rows = (f'ann,"{time}",{text} {number}' for number, time in enumerate(times))
    return "\n".join(["author,date,text", *rows])


@pytest.mark.parametrize(
    ("times", "is_muted"),
    [
        (["10/6/2023 12:37 AM", "10/7/2023 1:00\u202fPM", "10/13/2023 9:05 AM"], True),
        (["10/6/2023 0:37", "10/7/2023 13:00", "13/10/2023 9:05"], False),
        (["6/10/2023 12:37 a. m.", "7/10/2023 1:00 p. m.", "13/10/2023 9:05 a. m."], True),
        (["10.06.2023 0:37", "10.07.2023 13:00", "10.13.2023 9:05"], True),
        (["6. 10. 2023 0.37", "7. 10. 2023 13.00", "8. 10. 2023 9.05"], True),
        (["2023/10/6 上午12:37", "2023/10/7 下午1:00", "06.11.2023 00:38:10 UTC+03:00"], False),
    ],
)
def test_any_date_settles_the_order_for_the_whole_file(scan, times, is_muted):
    result = scan("a.csv", table_of(times, "examplecoin"))
    assert (result.code, len(result.objects), "mute" in actions(result)[2]) == (0, 3, is_muted)


@pytest.mark.parametrize(
    ("times", "said"),
    [
        (["1/2/2023 10:00", "1/3/2023 10:00"], "a.csv:2: '1/2/2023 10:00' may be day or"),
        (["13/2/2023", "2/13/2023"], "line 2 has the day first, and line 3 has the month first"),
        (["2023-02-01 10:00", "1970-01-01 00:00"], "a.csv:3: '1970-01-01 00:00' is not a time"),
    ],
)
def test_a_time_that_cannot_be_read_is_named_once_and_loses_no_row(scan, times, said):
    result = scan("a.csv", table_of(times, "examplecoin"))
    assert (result.code, result.err.count(said), actions(result)) == (2, 1, ["delete warn"] * 2)


@pytest.mark.parametrize(
    ("times", "is_flood"),
    [
        ([f"2023-10-06 12:37:0{n // 3}" for n in range(12)], True),
        (["10/13/2023 12:37 AM"] * 12 + ["10/13/2023 12:38:05 AM"], False),
        (["2023-10-06T12:37:00+02:00"] * 12 + ["2023-10-06T12:38:00+02:00"], False),
        (["2023-10-06"] * 12 + ["2023-10-07 10:00:05"], False),
        (["2023-10-06 12:37:41"] * 12, False),
        ([f"2023-10-06 12:{59 - n}:41" for n in range(12)], False),
    ],
)
def test_only_exact_times_make_a_flood(scan, times, is_flood):
    assert any(actions(scan("a.csv", table_of(times)))) is is_flood
