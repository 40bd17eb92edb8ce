"""Everything that a Discord message shows to a reader.

It is read from Discord's JSON, since discord.py's models silently drop what they do not know.
"""

import re
from collections.abc import Iterable

from modbot import Attachment, ContentKind, Link
from modbot_adapters.discord.internals import Payload

_MASKED_LINK = re.compile(
    r"""
    \[ (?P<label> (?: [^\[\]] | \[ [^\[\]]*+ \] )++ ) \]
    \( \s*+ <? (?P<url> https?:// (?! [^/\s)]* [@\\] ) (?: [^\s()<>] | \( [^\s()]*+ \) )++ ) >?
       (?: \s++ ["'] (?P<tooltip> [^"']*+ ) ["'] )? \s*+ \)
    """,
    re.VERBOSE | re.IGNORECASE,
)
# A target with odd slashes, a user name or line breaks, which clients read in different ways.
_ODD_LINK = re.compile(r"\[([^\[\]]++)\]\(([^()]++)\)")
_LINE_BREAK = re.compile(r"[\t\r\n][\s>]*+")
_ODD_TARGET = re.compile(r"[ <]*+(https?:)[/\\]*+([^\s<>]++)", re.IGNORECASE)
_UPLOADED = ("attachment://", "https://cdn.discordapp.com/", "https://media.discordapp.net/")
_BUTTON = 2
_KNOWN_COMPONENTS = frozenset([*range(1, 15), 17])
_TEXT_KEYS = ("content", "label", "placeholder", "name", "text", "description")
_NESTING_KEYS = ("components", "component", "accessory", "items", "options", "emoji")


class Content:
    """The text, hidden links, files and previews of one message, gathered part by part."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.links: list[Link] = []
        self.attachments: list[Attachment] = []
        self.previews: list[str] = []
        self.unread: list[str] = []
        self.contains: list[ContentKind] = []

    def add_text(self, *texts: str | None) -> None:
        for text in texts:
            if text:
                self.lines.append(self._without_targets(text) if "](" in text else text)

    def add_message(self, message: Payload, *, writes_embeds: bool) -> None:
        """`writes_embeds` is false for a person, whose embeds can only be Discord's previews."""
        body = message.get("content") or ""
        self.add_text(body)
        self.attachments += Attachment.linked_gifs(body)
        for embed in message.get("embeds") or ():
            if writes_embeds and not _is_preview(embed, body):
                self.add_embed(embed)
            else:
                self._add_preview(embed)
        self._add_parts(message.get("components") or ())
        if poll := message.get("poll"):
            self.contains.append("poll")
            self._add_parts([poll["question"], *(x["poll_media"] for x in poll["answers"])])
        for file in message.get("attachments") or ():
            self.add_text(file.get("title"), file.get("filename"), file.get("description"))
            self.attachments.append(_attachment(file))
        for sticker in message.get("stickers") or message.get("sticker_items") or ():
            self.add_text(sticker.get("name"), sticker.get("description"))
            self.attachments.append(
                Attachment(key="", kind="sticker", name=sticker.get("name") or "")
            )
        if message.get("activity") and (game := message.get("application")):
            self.previews += filter(None, [game.get("name"), game.get("description")])
        for snapshot in message.get("message_snapshots") or ():
            self.contains.append("forward")
            # A snapshot has no author, and may well be a bot's message.
            self.add_message(snapshot["message"], writes_embeds=True)

    def _without_targets(self, text: str) -> str:
        """Move masked links' targets to `links`. An odd one also stays, to be judged as typed."""
        text = _MASKED_LINK.sub(self._unmask, text)
        for label, typed in _ODD_LINK.findall(text):
            if target := _ODD_TARGET.match(_LINE_BREAK.sub("", typed)):
                self._add_link(f"{target[1]}//{target[2]}", label)
        return text

    def _unmask(self, link: re.Match[str]) -> str:
        self._add_link(link["url"], link["label"])
        return f"{link['label']} {link['tooltip']}" if link["tooltip"] else link["label"]

    def _add_link(self, url: str | None, label: str | None) -> None:
        if url:
            self.links.append(Link(url=url, label=label or ""))

    def _add_media(self, url: str | None) -> None:
        if url and not url.startswith(_UPLOADED):
            self._add_link(url, None)

    def add_embed(self, embed: Payload) -> None:
        for source in filter(None, [embed.get("provider"), embed.get("author")]):
            self.add_text(source.get("name"))
            self._add_link(source.get("url"), source.get("name"))
            self._add_media(source.get("icon_url"))
        self.add_text(embed.get("title"), embed.get("description"))
        self._add_link(embed.get("url"), embed.get("title"))
        for field in embed.get("fields") or ():
            self.add_text(field.get("name"), field.get("value"))
        for media in filter(None, map(embed.get, ("image", "thumbnail", "video"))):
            self.add_text(media.get("description"))
            self._add_media(media.get("url"))
        if footer := embed.get("footer"):
            self.add_text(footer.get("text"))
            self._add_media(footer.get("icon_url"))
        self._add_parts(embed.get("components") or ())

    def _add_preview(self, embed: Payload) -> None:
        # The page chose these links, so they must not count as the author's.
        page = Content()
        page.add_embed(embed)
        self.previews += [*page.lines, *dict.fromkeys(link.url for link in page.links)]
        self.unread += page.unread

    def _add_parts(self, parts: Iterable[Payload]) -> None:
        """Read components, options and poll entries. They share their keys, as new kinds may."""
        for part in parts:
            kind = part.get("type")
            if kind is not None and kind not in _KNOWN_COMPONENTS:
                self.unread.append(f"component {kind}")
            self.add_text(*(x for x in map(part.get, _TEXT_KEYS) if isinstance(x, str)))
            if kind == _BUTTON:
                self.contains.append("buttons")
            if kind == 4:  # Only in a text input is the value shown.
                self.add_text(part.get("value"))
            self._add_link(part.get("url"), part.get("label"))
            for media in filter(None, map(part.get, ("media", "file"))):
                self._add_media(media.get("url"))
            for inner in filter(None, map(part.get, _NESTING_KEYS)):
                self._add_parts(inner if isinstance(inner, list) else [inner])


def _attachment(file: Payload) -> Attachment:
    size, width, height = (file.get(measure) or 0 for measure in ("size", "width", "height"))
    media_type = (file.get("content_type") or "").partition(";")[0]
    return Attachment(
        key=f"{size} {width}x{height} {media_type}",  # Discord gives no hash of a file.
        kind="voice" if file.get("waveform") else Attachment.kind_of(media_type),
        name=file.get("filename") or "",
        source=file.get("url") or "",
        media_type=media_type,
        size=size,
        width=width,
        height=height,
    )


def _is_preview(embed: Payload, body: str) -> bool:
    # Apps can send only `rich` embeds, and no provider. Some sites' previews are `rich` too.
    url = embed.get("url")
    return bool(
        embed.get("type", "rich") != "rich" or embed.get("provider") or (url and url in body)
    )
