"""Communities, rooms, members and messages."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, Self, get_args

MemberKind = Literal["user", "channel", "bot", "webhook"]
AttachmentKind = Literal["image", "video", "gif", "sticker", "voice", "audio", "file"]
ContentKind = Literal[
    "link", "invite", AttachmentKind, "poll", "forward", "story", "contact", "location", "buttons",
    "inline_bot", "channel_sender",
]  # fmt: skip
CONTENT_KINDS: tuple[ContentKind, ...] = get_args(ContentKind)
"""What a rule's `has` can name."""

_GIF = re.compile(
    r"(?<!\S)https?://(?:(?:www\.)?(?:tenor\.com/(?:[\w-]+/)?view|(?:giphy|klipy)\.com/gifs)/"
    r"|(?:media\d*|[ci])\.(?:tenor|giphy)\.com/|tenor\.com/(?=\w+\.gif))[\w%./?=&-]+(?!\S)",
    re.IGNORECASE,
)


def platform_of(address: str) -> str:
    """Return the adapter's name from an address such as `discord:123`."""
    return address.partition(":")[0]


def bare_id(address: str) -> str:
    """Return the platform's own id from an address such as `discord:123`."""
    return address.partition(":")[2]


@dataclass(frozen=True, slots=True, kw_only=True)
class Community:
    """A Discord server or a Telegram group."""

    id: str
    """With its platform: `discord:123`, `telegram:-100123`."""
    name: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Room:
    """A channel, thread or topic."""

    id: str
    """Enough for the adapter to post there: a channel id, a chat id, or `chat/topic`."""
    name: str = ""
    scopes: tuple[str, ...] = ()
    """The keys under `rooms` that apply here, nearest first: thread, channel, category."""
    admits_outsiders: bool = False
    """Whether people can write here without joining, as in the comments on a channel's post."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Member:
    """An account in a community: a user, a channel, a bot or a webhook."""

    id: str
    name: str = ""
    kind: MemberKind = "user"
    """A `bot` is one that the community installed. A `webhook` has nobody to punish."""
    is_moderator: bool | None = False
    """None where the adapter could not find out. The bot then asks before it acts."""
    roles: frozenset[str] = frozenset()
    """The id and the name of each role."""
    created_at: datetime | None = None
    joined_at: datetime | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Link:
    """A link whose target a reader does not see."""

    url: str
    label: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Attachment:
    """A file of any kind that was uploaded to the platform. An unknown measure is 0."""

    key: str
    """Equal for the same file posted again. On Discord, two different files can share one.

    Empty for what the member did not upload, such as a Discord sticker.
    """
    kind: AttachmentKind = "file"
    """What a reader takes it for."""
    name: str = ""
    """The file's name as the sender gave it, if it has one."""
    source: str = ""
    """What the adapter needs to fetch it."""
    media_type: str = ""
    """Such as `image/png`. The sender may have chosen it."""
    size: int = 0
    """In bytes."""
    width: int = 0
    height: int = 0

    @classmethod
    def linked_gifs(cls, text: str) -> list[Self]:
        """One for each link to a GIF site. Discord's picker sends only that, and shows the GIF."""
        if "://" not in text:
            return []
        return [cls(key="", kind="gif", name=url) for url in _GIF.findall(text)]

    @staticmethod
    def kind_of(media_type: str) -> AttachmentKind:
        """Return the kind of a file about which the platform says only its media type."""
        family, _, form = media_type.lower().partition("/")
        kinds: dict[str, AttachmentKind] = {"image": "image", "video": "video", "audio": "audio"}
        return "gif" if (family, form) == ("image", "gif") else kinds.get(family, "file")


@dataclass(frozen=True, slots=True, kw_only=True)
class Message:
    """One message, or one edit of it."""

    id: str
    community: Community
    room: Room
    author: Member
    sent_at: datetime
    text: str
    """All that the author put before a reader, a line for each part: body, caption, poll..."""
    links: tuple[Link, ...] = ()
    attachments: tuple[Attachment, ...] = ()
    preview: str = ""
    """The text of link previews, which the platform wrote and the author did not."""
    edited: bool = False
    forwarded: bool = False
    reply_to: str | None = None
    """The id of the member replied to."""
    mentions: tuple[str, ...] = ()
    unknown_mentions: tuple[str, ...] = ()
    """The usernames that it pings, in lower case, whose ids the adapter does not know."""
    album: str | None = None
    """Shared by messages that a reader sees as one."""
    url: str | None = None
    """Where a moderator can open the message."""
    unread: tuple[str, ...] = ()
    """Kinds of content that the adapter does not know."""
    contains: tuple[ContentKind, ...] = ()
    """What it has that no other field shows, such as a `poll` or `buttons`."""
    inline_bot: str = ""
    """The name of the bot or app that wrote it for its author."""

    @property
    def content(self) -> str:
        """The text, followed by the hidden link targets."""
        if not self.links:
            return self.text
        return "\n".join(filter(None, [self.text, *dict.fromkeys(x.url for x in self.links)]))
