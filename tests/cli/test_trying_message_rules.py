"""Rules on the message itself in `check` and `scan`."""

import asyncio
import json
from pathlib import Path

from tests.standins.telegram.chats import PHOTO

POLICY = """
extends: none
rules:
  - {name: no-links, when: {has: link, posts: under 5}, do: [delete]}
  - {name: no-media, when: {has: [image, sticker, gif, forward]}, do: [delete]}
  - {name: no-programs, when: {file_type: exe}, do: [delete]}
"""


def scanned(modbot, messages):
    Path("modbot.yaml").write_text(POLICY)
    Path("chat.json").write_text(json.dumps({"id": 1, "messages": messages}))
    return [row["rule"] for row in modbot("scan", "chat.json", "--json").objects]


def test_check_explains_the_rule_and_passes_whom_it_spares(modbot):
    Path("modbot.yaml").write_text(POLICY)
    assert "it has a link; rule no-links acts" in modbot("check", "example.com").out
    [spared] = modbot("check", "example.com", "--as", "regular", "--json").objects
    assert (spared["Suggestion"], spared["rule"]) == ("Pass", None)
    assert "Rule" not in [each["Label"] for each in spared["DetailResults"]]


def test_scan_sees_what_a_telegram_export_has(modbot):
    parts = [
        {"photo": "photos/1.jpg"},
        {"file": "stickers/1.webp", "media_type": "sticker"},
        {"file": "(File not included.)", "file_name": "a.EXE"},
        {"forwarded_from": "Shop", "text": "hello"},
        {"text": "hello"},
    ]
    base = {"type": "message", "from_id": "user1", "text": "", "date": "2026-01-01T10:00:00"}
    rules = scanned(modbot, [base | part | {"id": n} for n, part in enumerate(parts)])
    assert rules == ["no-media", "no-media", "no-programs", "no-media", None]


def test_scan_sees_what_a_discord_export_has(modbot):
    parts = [
        {"attachments": [{"fileName": "a.png"}]},
        {"attachments": [{"fileName": "a.exe"}]},
        {"content": "https://tenor.com/view/cat-1"},
        {"content": "https://example.com"},
    ]
    base = {"type": "Default", "author": {"id": "1", "name": "ann"}, "content": ""}
    base |= {"timestamp": "2026-01-01T10:00:00+00:00"}
    rules = scanned(modbot, [base | part | {"id": n} for n, part in enumerate(parts)])
    assert rules == ["no-media", "no-programs", "no-media", "no-links"]


async def test_scan_decides_a_stored_case_without_text_again(modbot, scene):
    await scene.start(POLICY)
    scene.group.say(scene.ann, photo=PHOTO)
    await scene.bot.settled()
    result = await asyncio.to_thread(modbot, "scan", "--cases")
    assert "Cases: 1. Decisions that would change: 0." in result.out
