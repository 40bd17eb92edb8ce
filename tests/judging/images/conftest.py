"""Takes the place of the `images` extra, so that stories need no OCR."""

import json
from dataclasses import replace

import pytest

from modbot.judging.images import reader


@pytest.fixture
def image(monkeypatch):
    """`image(writing, look=, codes=)` makes a file that the bot reads as just that."""

    def picture_of(data, words):
        writing, look, codes = json.loads(data)
        picture = replace(reader.unread(data), look=look)
        return replace(picture, writing=writing, codes=tuple(codes)) if words else picture

    def make(writing="", look="", codes=()):
        return json.dumps([writing, look, codes]).encode()

    monkeypatch.setattr(reader, "is_installed", lambda: True)
    monkeypatch.setattr(reader, "_picture_of", picture_of)
    return make


@pytest.fixture
def no_extra(monkeypatch):
    monkeypatch.setattr(reader, "is_installed", lambda: False)


@pytest.fixture
def post(telegram, group):
    """Post a photo in the Telegram group, as a new member unless one is given."""

    def send(data, member=None, **fields):
        return group.say(member or group.member(), photo=telegram.photo(data), **fields)

    return send
