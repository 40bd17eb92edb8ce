"""`modbot config`, and what `check` and `doctor` see of the settings made in chat."""

import asyncio
from pathlib import Path

import pytest


@pytest.fixture
def run(modbot):
    return lambda *arguments: asyncio.to_thread(modbot, *arguments)


def sources(result):
    return {(row["key"], str(row["value"])): row["source"] for row in result.objects}


def test_each_value_names_its_source_and_no_secret_shows(modbot, monkeypatch):
    monkeypatch.setenv("WORD", "hush-word")
    Path("modbot.yaml").write_text(
        "language: ru\n"
        "providers: [{use: openai, api_key: hush-key}]\n"
        "libraries: {own: {words: ['${WORD}']}}\n"
        "tidy: on\n"
        "communities:\n"
        "  discord:123456789012345678:\n"
        "    rooms:\n"
        "      223456789012345678: {language: zh}\n"
    )

    found = sources(modbot("config", "--json"))
    in_room = modbot("config", "discord:123456789012345678", "--room", "223456789012345678")

    assert found["language", "ru"] == "modbot.yaml:1"
    assert found["tidy.notices", "10m"] == "modbot.yaml:4"
    assert (found["gate", "risky"], found["mode", "enforce"]) == ("preset balanced", "default")
    assert "language: zh # modbot.yaml:8" in " ".join(in_room.out.split())
    assert ("${WORD}" in in_room.out, "hush" in in_room.out + str(found)) == (True, False)


def test_a_community_without_its_platform_is_refused(modbot):
    result = modbot("config", "123")

    assert (result.code, "as in discord:123" in result.err) == (2, True)


async def test_settings_from_chat_show_with_who_and_when(scene, run):
    await scene.start()
    group = scene.group
    for line in ("/block zorblax", "/lock sticker", "/allow python.org", "/settings preset strict"):
        await scene.command(group.owner, line)
    await scene.command(group.owner, "/settings tidy on")

    found = sources(await run("config", group.community, "--json"))
    checked = await run("check", "zorblax", "--community", group.community)
    doctor = await run("doctor")

    signed = {entry for entry, source in found.items() if f"({group.owner.id}) at 20" in source}
    assert {key for key, _ in signed} == {
        *("extends", "rules", "blocked_words", "allowed_domains"),
        *("tidy.notices", "tidy.commands", "tidy.joins"),
    }
    assert found["challenge.at_deadline", "kick"] == "preset strict"
    assert "Rule:    blocklist" in checked.out
    assert "none acts" in (await run("check", "zorblax")).out
    assert "They set blocked_words" in doctor.out
