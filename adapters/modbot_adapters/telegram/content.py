"""All the text and the hidden links that a Telegram message shows."""

import re
from dataclasses import dataclass, field
from typing import Any

from modbot import Attachment, Link
from modbot_adapters.telegram import fields
from modbot_adapters.telegram.api_client import Json
from modbot_adapters.telegram.attachments import attachments_in
from modbot_adapters.telegram.senders import name_of

_KNOWN = fields.CONTENT | fields.ENVELOPE
_VCARD_HIDDEN_FIELDS = re.compile(r"BEGIN|END|VERSION|PRODID|PHOTO|LOGO|SOUND|KEY", re.IGNORECASE)
_RICH_TARGETS = {"email_address": "mailto:", "phone_number": "tel:", "username": "https://t.me/"}


@dataclass(slots=True)
class Content:
    """What has been found in one message so far."""

    lines: list[str] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    attachments: list[Attachment] = field(default_factory=list)
    previews: list[str] = field(default_factory=list)
    """Text that is shown with the message, but that its author may not have written."""
    mentions: list[str] = field(default_factory=list)
    """User ids, and usernames with their `@`."""
    unread: list[str] = field(default_factory=list)

    def add_message(self, message: Json) -> None:
        """Read a message, or the excerpt of one that a reply from another chat shows."""
        shown = {key: value for key, value in message.items() if key in fields.CONTENT}
        if "animation" in shown:
            shown.pop("document", None)  # The same file again, for old clients.
        preview = shown.pop("link_preview_options", {})
        self.add(shown | {key: message.get(key) for key in ("entities", "caption_entities")})
        self.attachments += attachments_in(shown)

        # A sender can attach the preview of a page that the text never names.
        url = preview.get("url")
        if url and not preview.get("is_disabled") and url not in message.get("text", "").split():
            self.links.append(Link(url=url))

        origin = message.get("forward_origin") or message.get("origin") or {}
        sources = [origin.get(key) for key in ("sender_user", "sender_chat", "chat")]
        sources += [message.get(key, {}).get("chat") for key in ("story", "reply_to_story")]
        sources += message.get("giveaway", {}).get("chats", [])
        self.previews += [name_of(source) for source in sources if source]
        self.previews += filter(None, map(origin.get, ("sender_user_name", "author_signature")))

    def add(self, part: Any) -> None:
        """Read any piece of content, going by the names of its fields."""
        if isinstance(part, list):
            for item in part:
                self.add(item)
        elif isinstance(part, dict):
            for key, value in part.items():
                if key in fields.WORDS:
                    self._add_words(value)
                    self._add_entities(value, part.get(f"{key}_entities") or [])
                    if key == "text":  # Some types spell `text_entities` this way.
                        self._add_entities(value, part.get("entities") or [])
                elif key == "url":
                    self.links.append(Link(url=value, label=part.get("text", "")))
                elif key == "vcard":
                    self._add_vcard(value)
                elif key == "blocks":
                    self._add_blocks(value)
                elif key not in fields.NOT_THE_AUTHORS and not key.endswith("entities"):
                    self.add(value)

    def _add_words(self, words: Any) -> None:
        if isinstance(words, dict) and "type" not in words:
            self.add(words)  # A rich caption: its text and its credit.
        elif line := self._flatten(words):
            self.lines.append(line)

    def _flatten(self, rich: Any) -> str:
        """Join rich text without gaps, since formatting can change in the middle of a word."""
        if isinstance(rich, list):
            return "".join(map(self._flatten, rich))
        if not isinstance(rich, dict):
            return rich or ""
        text = self._flatten(
            rich.get("text") or rich.get("alternative_text") or rich.get("expression")
        )
        if "url" in rich:
            self.links.append(Link(url=rich["url"], label=text))
        for key, scheme in _RICH_TARGETS.items():
            if key in rich and rich[key] not in text:
                self.links.append(Link(url=scheme + rich[key].lstrip("@"), label=text))
        if "user" in rich:
            self.mentions.append(str(rich["user"]["id"]))
        elif "username" in rich:
            self.mentions.append("@" + rich["username"].lstrip("@"))
        return text

    def _add_entities(self, text: str, entities: list[Json]) -> None:
        for entity in entities:
            if "url" in entity:
                self.links.append(Link(url=entity["url"], label=covered(text, entity)))
            if "user" in entity:
                self.mentions.append(str(entity["user"]["id"]))
            if "language" in entity:
                self.lines.append(entity["language"])  # Free text, shown above a code block.
            if entity.get("type") == "mention":
                self.mentions.append(covered(text, entity))

    def _add_blocks(self, blocks: list[Json]) -> None:
        kinds = (block.get("type") for block in blocks)
        self.unread += [f"rich_message.{kind}" for kind in kinds if kind not in fields.RICH_BLOCKS]
        self.add(blocks)

    def _add_vcard(self, vcard: str) -> None:
        for line in re.sub(r"\r?\n[ \t]", "", vcard).splitlines():
            name, colon, value = line.partition(":")
            if not (colon and _VCARD_HIDDEN_FIELDS.fullmatch(name.partition(";")[0])):
                self._add_words((value if colon else line).replace(";", " ").strip())


def read_content(message: Json, *, edited: bool, own_channel: int | None = None) -> Content:
    content = Content()
    if edited:
        message = _without_additions(message, content)
    content.add_message(message)

    # A quote from this chat was judged when it was posted, and is often quoted to object to it.
    # One from the group's own channel is the moderators' text.
    elsewhere = message.get("external_reply")
    at_home = {message["chat"]["id"], own_channel} - {None}
    if elsewhere and elsewhere.get("chat", {}).get("id") not in at_home:
        content.add(message.get("quote"))
        content.add_message(elsewhere)

    # Telegram keeps adding flags and counters. Beside known content, they are not content.
    understood = not fields.CONTENT.isdisjoint(message)
    content.unread += [
        key
        for key, value in message.items()
        if key not in _KNOWN and (isinstance(value, dict | list) or not understood)
    ]
    return content


def _without_additions(message: Json, content: Content) -> Json:
    """Take out what other members may have added to a poll or checklist since it was posted.

    Each addition also arrives as a message of its own, from the member who made it.
    """
    if poll := message.get("poll"):
        options = [x for x in poll["options"] if not x.keys() & {"added_by_user", "added_by_chat"}]
        return message | {"poll": poll | {"options": options}}
    if (checklist := message.get("checklist")) and checklist.get("others_can_add_tasks"):
        # A task does not say who wrote it.
        content.previews += [task["text"] for task in checklist["tasks"]]
        return message | {"checklist": checklist | {"tasks": []}}
    return message


def covered(text: str, entity: Json) -> str:
    """Return an entity's part of the text."""
    start = entity.get("offset", 0)
    return utf16_slice(text, start, start + entity.get("length", 0))


def utf16_slice(text: str, start: int, end: int | None) -> str:
    """Slice as Telegram counts: in UTF-16 units."""
    units = text.encode("utf-16-le", "surrogatepass")
    return units[2 * start : None if end is None else 2 * end].decode("utf-16-le", "replace")


def encodable(text: str) -> str:
    """JSON can carry half of a surrogate pair, which nothing downstream could encode."""
    return text.encode("utf-8", "replace").decode()
