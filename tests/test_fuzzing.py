"""Text that nobody would write on purpose, for the parsers that strangers can reach."""

import contextlib
import json
import tempfile
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from modbot.cli.scan.readers import read_rows
from modbot.errors import InputError
from modbot.text.files import opened
from modbot.text.links import find_links
from modbot.text.normalise import Normalised

PIECES = [
    "https://",
    "http:\\\\",
    "tg://",
    "xn--",
    "example.com",
    "[::1]",
    "%2e",
    "%ff",
    "0x7f",
    "。",
]
PIECES += [
    *"./@:[]()<>*_|\\ \n\0",
    "\u200b",
    "\u0301",
    "\ud800",
    "ﷺ",
    "İ",
    "𝐚",
    "傻",
    "а",
    "1",
    "a",
]
texts = st.lists(st.sampled_from(PIECES) | st.characters(), max_size=25).map("".join)

KEYS = ["text", "type", "id", "from_id", "date_unixtime", "date", "author", "timestamp", "content"]
KEYS += ["href", "action", "mentions", "embeds", "name"]
scalars = st.none() | st.integers() | st.floats() | texts
scalars |= st.sampled_from(
    ["message", "Default", "user1", "0001-01-01T00:00:00+14:00", "1750000000"]
)
values = st.recursive(
    scalars,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(KEYS), inner),
    max_leaves=4,
)
sound = {"id": 1, "type": "message", "date_unixtime": "1", "from_id": "user1", "text": "hi"}
entries = st.dictionaries(st.sampled_from(KEYS), values, max_size=3).map(lambda odd: sound | odd)
cells = st.lists(
    st.sampled_from(['"', ",", ";", "\n", "\r", "9999-99-99", "1e999"]) | texts, max_size=8
)
files = st.one_of(
    st.tuples(st.just("a.json"), entries.map(lambda entry: json.dumps({"messages": [entry]}))),
    st.tuples(st.just("a.jsonl"), entries.map(json.dumps)),
    st.tuples(st.just("a.csv"), cells.map(lambda row: "author,time,text\n" + "".join(row))),
    st.tuples(st.sampled_from(["a.json", "a.jsonl", "a.csv", "a.txt"]), st.binary(max_size=60)),
)


@settings(max_examples=300)
@given(texts)
def test_links_lie_within_the_text_in_order(text):
    links = find_links(text)
    assert all(0 <= link.start < link.end <= len(text) and link.host for link in links)
    assert [link.start for link in links] == sorted(link.start for link in links)


@settings(max_examples=300)
@given(texts)
def test_each_reading_leads_back_to_the_text_and_grows_little(text):
    for outline in Normalised(text).outlines:
        mapped = outline.mapped
        assert len(mapped.text) <= 4 * len(text)
        for at in range(len(outline.text)):
            start, end = mapped.origin(*outline.widen(at, at + 1))
            assert 0 <= start <= end <= len(text)


@settings(max_examples=300)
@given(files)
def test_an_export_gives_rows_of_text_or_a_sentence(file):
    name, content = file
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(InputError):
        path = Path(folder, name)
        path.write_bytes(
            content if isinstance(content, bytes) else content.encode(errors="replace")
        )
        with opened(path) as text:
            for row in read_rows(text, path, lambda place, problem: None):
                assert isinstance(row.text, str)
                assert row.author is None or isinstance(row.author.name, str)
                assert row.at is None or row.at.tzinfo
