"""The files in a Telegram message."""

from collections.abc import Iterator
from typing import Any, Literal

from modbot import Attachment
from modbot_adapters.telegram import fields
from modbot_adapters.telegram.api_client import Json

_IMPLIED_TYPES = {"photo": "image/jpeg", "video_note": "video/mp4"}
_KINDS: dict[str, Literal["image", "video", "gif", "sticker", "voice", "audio"]] = {
    "photo": "image",
    "video": "video",
    "video_note": "video",
    "live_photo": "video",
    "animation": "gif",
    "sticker": "sticker",
    "voice": "voice",
    "voice_note": "voice",
    "audio": "audio",
}


def attachments_in(part: Any, field: str = "") -> Iterator[Attachment]:
    """Files lie at any depth: in paid media, a poll's options or a rich message's blocks."""
    if isinstance(part, list):
        if part and all(isinstance(x, dict) and "file_id" in x for x in part):
            # One photo in several sizes.
            part = [max(part, key=lambda size: size.get("width", 0) * size.get("height", 0))]
        for item in part:
            yield from attachments_in(item, field)
    elif isinstance(part, dict) and {"file_id", "file_unique_id"} <= part.keys():
        yield Attachment(
            key=part["file_unique_id"],
            kind=_KINDS.get(field) or Attachment.kind_of(_type_of(part, field)),
            name=part.get("file_name", ""),
            source=part["file_id"],
            media_type=_type_of(part, field),
            size=part.get("file_size", 0),
            width=part.get("width", 0),
            height=part.get("height", 0),
        )
        yield from attachments_in(part.get("photo"), "photo")  # The still of a live photo.
    elif isinstance(part, dict):
        for key, value in part.items():
            if key not in fields.NOT_THE_AUTHORS:
                yield from attachments_in(value, key)


def _type_of(file: Json, field: str) -> str:
    if field != "sticker":
        return str(file.get("mime_type") or _IMPLIED_TYPES.get(field, ""))
    if file.get("is_animated"):
        return "application/x-tgsticker"
    return "video/webm" if file.get("is_video") else "image/webp"
