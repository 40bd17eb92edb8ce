"""What a message in a JSON export has beside its text."""

import mimetypes
from typing import Any

from modbot.values.chat import Attachment, AttachmentKind, ContentKind

_TELEGRAM_FILES: dict[str, AttachmentKind] = {
    "sticker": "sticker",
    "animation": "gif",
    "video_file": "video",
    "video_message": "video",
    "voice_message": "voice",
    "audio_file": "audio",
}
_TELEGRAM_FIELDS: dict[str, ContentKind] = {
    "poll": "poll",
    "contact_information": "contact",
    "location_information": "location",
    "inline_bot_buttons": "buttons",
    "via_bot": "inline_bot",
    "forwarded_from": "forward",
}


def telegram_files(message: dict[str, Any]) -> tuple[Attachment, ...]:
    key = str(message["id"])  # An export does not say which files are the same.
    if "photo" in message:
        return (Attachment(key=key, kind="image"),)
    if "file" not in message:
        return ()
    kind = _TELEGRAM_FILES.get(message.get("media_type", ""))
    kind = kind or Attachment.kind_of(message.get("mime_type") or "")
    return (Attachment(key=key, kind=kind, name=str(message.get("file_name") or message["file"])),)


def telegram_kinds(message: dict[str, Any]) -> tuple[ContentKind, ...]:
    return tuple(kind for field, kind in _TELEGRAM_FIELDS.items() if field in message)


def discord_files(message: dict[str, Any]) -> tuple[Attachment, ...]:
    names = [str(file.get("fileName", "")) for file in message.get("attachments") or ()]
    return (
        *(Attachment(key=str(message["id"]), kind=_kind_named(x), name=x) for x in names),
        *(Attachment(key="", kind="sticker") for _ in message.get("stickers") or ()),
        *Attachment.linked_gifs(message["content"] or ""),
    )


def _kind_named(name: str) -> AttachmentKind:
    if name == "voice-message.ogg":
        return "voice"
    return Attachment.kind_of(mimetypes.guess_type(name)[0] or "")
