"""`modbot scan` on each kind of export."""

import json
from pathlib import Path

import pytest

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
