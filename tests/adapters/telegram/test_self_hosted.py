"""Files from a self-hosted Bot API server, and what `doctor` says of it and of a forum."""

import contextlib

import pytest

from modbot import Attachment, Refused
from modbot_adapters.telegram import TelegramAdapter


def opened(telegram, clock, **more):
    settings = TelegramAdapter.settings_model(token=telegram.token, api_url=telegram.url, **more)
    return TelegramAdapter(settings, clock)


async def warnings(adapter, *groups):
    checks = await adapter.checkup({group.community: [] for group in groups}, ())
    return " ".join(check.detail for check in checks if check.result == "warn")


@pytest.mark.parametrize("local_mode", [True, False])
async def test_files_are_read_from_the_servers_directory(
    telegram, group, clock, tmp_path, unstarted, local_mode
):
    telegram.serves_files = False
    telegram.file_paths["f"] = f"/var/lib/api/{telegram.token}/" * local_mode + "photos/a.jpg"
    photo = Attachment(key="f", source="f")
    assert "files_dir" in await warnings(unstarted, group)
    with pytest.raises(Refused, match="files_dir"):
        await unstarted.fetch(photo, 9)

    async with contextlib.AsyncExitStack() as stack:
        adapter = opened(telegram, clock, files_dir=tmp_path)
        stack.push_async_callback(adapter.close)
        assert "cannot be read" in await warnings(adapter, group)
        (tmp_path / telegram.token / "photos").mkdir(parents=True)
        (tmp_path / telegram.token / "photos/a.jpg").write_bytes(b"image")

        assert await warnings(adapter, group) == ""
        assert await adapter.fetch(photo, 9) == b"image"
        with pytest.raises(Refused, match="more than 4"):
            await adapter.fetch(photo, 4)


async def test_doctor_names_the_two_ways_to_prompt_in_a_closed_forum(telegram, unstarted):
    forum = telegram.group(forum=True)
    warned = await warnings(unstarted, forum)
    assert "can_manage_topics" in warned
    assert "challenge.room" in warned

    forum.promote(telegram.bot, topics=True)
    assert await warnings(unstarted, forum) == ""
