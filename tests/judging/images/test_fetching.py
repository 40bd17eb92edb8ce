"""Adapters name every file, and fetch only from their platform, within the cap."""

import logging
import traceback

import pytest
from aiohttp import web

from modbot import Attachment, Refused, SetupError, Unavailable
from modbot_adapters.discord.content import Content
from modbot_adapters.discord.files import is_own
from modbot_adapters.telegram import files as telegram_files
from modbot_adapters.telegram.content import read_content


@pytest.fixture(params=["discord", "telegram"])
async def hosted(request, discord, telegram, start_bot):
    """A platform's file host, and a function that fetches its ten-byte file."""
    standin = {"discord": discord, "telegram": telegram}[request.param]
    bot = await start_bot(f"platforms:\n  {standin.config}")
    data = b"0123456789"
    source = (
        discord.upload(data)["url"] if standin is discord else telegram.photo(data)[1]["file_id"]
    )
    adapter = bot.platforms.adapters[request.param]
    return standin.files, lambda limit: adapter.fetch(Attachment(key="", source=source), limit)


async def test_a_file_is_fetched_up_to_the_cap_and_without_credentials(hosted):
    files, fetch = hosted

    assert await fetch(10) == b"0123456789"
    with pytest.raises(Refused, match="more than 9 bytes"):
        await fetch(9)
    assert "Authorization" not in files.requests[0].headers


async def test_a_redirect_is_not_followed(hosted):
    files, fetch = hosted
    files.answers.append(web.Response(status=302, headers={"Location": "file_0"}))

    with pytest.raises(Refused, match="302"):
        await fetch(10)
    assert len(files.requests) == 1


async def test_discord_fetches_nothing_from_another_server(discord, telegram, on_discord):
    bot = await on_discord()
    elsewhere = f"{telegram.url}/file/bot{telegram.token}/photos/{telegram.files.add(b'x')}"

    with pytest.raises(SetupError):
        await bot.platforms.adapters["discord"].fetch(Attachment(key="", source=elsewhere), 10)
    assert telegram.files.requests == []


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("https://cdn.discordapp.com/attachments/1/2/a.png?ex=1", True),
        ("https://media.discordapp.net/attachments/1/2/a.png", True),
        ("http://cdn.discordapp.com/a.png", False),
        ("https://cdn.discordapp.com:8443/a.png", False),
        ("https://cdn.discordapp.com.bad.example/a.png", False),
        ("https://cdn.discordapp.com@bad.example/a.png", False),
        ("https://[", False),
    ],
)
def test_discords_own_hosts_are_told_from_look_alikes(address, expected):
    assert is_own(address, "https://discord.com/api/v10") is expected


@pytest.mark.parametrize("path", ["../photos/file_1", "/photos/file_1", "photos/file_1?x"])
async def test_telegram_follows_only_a_plain_file_path(telegram, on_telegram, path):
    adapter = (await on_telegram()).platforms.adapters["telegram"]
    file_id = telegram.photo(b"x")[1]["file_id"]
    telegram.file_paths[file_id] = path

    with pytest.raises(Refused, match="no path"):
        await adapter.fetch(Attachment(key="", source=file_id), 10)


async def test_a_stalled_download_ends_and_shows_no_token(
    telegram, on_telegram, monkeypatch, caplog
):
    adapter = (await on_telegram()).platforms.adapters["telegram"]
    photo = Attachment(key="", source=telegram.photo(b"x")[1]["file_id"])
    caplog.set_level(logging.DEBUG)
    await adapter.fetch(photo, 10)
    monkeypatch.setattr(telegram_files, "_TIMEOUT", 0.05)
    telegram.files.open.clear()

    with pytest.raises(Unavailable) as failure:
        await adapter.fetch(photo, 10)

    shown = caplog.text + "".join(traceback.format_exception(failure.value))
    assert telegram.token.partition(":")[2] not in shown


def test_a_file_posted_again_on_discord_has_the_same_key(discord):
    files = [discord.upload(x, content_type="application/pdf") for x in (b"one", b"one", b"other")]
    content = Content()

    content.add_message({"attachments": files}, writes_embeds=False)

    first, again, other = (file.key for file in content.attachments)
    assert first == again != other


def test_each_telegram_file_is_named_once_and_thumbnails_are_not(telegram):
    small, large = telegram.photo(b"x")
    clip = {"file_id": "c", "file_unique_id": "clip", "mime_type": "video/mp4", "thumbnail": small}
    message = {"chat": {"id": 1}, "animation": clip, "document": clip}
    message["paid_media"] = {"paid_media": [{"type": "photo", "photo": [small, large]}]}

    files = read_content(message, edited=False).attachments

    assert [(x.key, x.media_type, x.kind) for x in files] == [
        ("clip", "video/mp4", "gif"),
        (large["file_unique_id"], "image/jpeg", "image"),
    ]
