"""What rules can ask of a message itself."""

import re
from functools import cached_property

from modbot.policy.libraries.sites import SiteList
from modbot.text.invites import invite_in
from modbot.text.links import FoundLink, find_links
from modbot.text.spans import SpanSet
from modbot.values.chat import ContentKind, Message

# Code, Discord's mentions and emoji, usernames, and commands.
_NO_PROSE = re.compile(r"```.*?```|`[^`\n]+`|<(?:a?:\w+:|[@#t/])[^<>]*>|(?<!\w)[@/]\w+", re.DOTALL)


class Traits:
    """One message's links, files and prose, each worked out when a rule first asks."""

    def __init__(self, message: Message, allowed: SiteList) -> None:
        self._message = message
        self._allowed = allowed
        self.text = message.text

    def has(self, kind: ContentKind) -> bool:
        message = self._message
        if kind in message.contains:
            return True
        match kind:
            case "link":
                return bool(self._links)
            case "invite":
                return any(invite_in(host, path) for host, path in self._links)
            case "forward":
                return message.forwarded
            case "channel_sender":  # The group itself and its own channel count as moderators.
                return message.author.kind == "channel" and not message.author.is_moderator
        return any(file.kind == kind for file in message.attachments)

    def has_file_type(self, ending: str) -> bool:
        # Windows drops a name's closing dots and spaces, so `a.exe.` runs.
        names = (file.name for file in self._message.attachments if file.key)
        return any(name.rstrip(". ").casefold().endswith(f".{ending}") for name in names)

    @cached_property
    def prose(self) -> str:
        """The words that the member chose: without links, mentions, code and files' names."""
        text = self._without_file_names(self._message.text)
        if links := find_links(text):
            text = SpanSet([(link.start, link.end) for link in links]).blank(text)
        return _NO_PROSE.sub(" ", text)

    def _without_file_names(self, text: str) -> str:
        if not self._message.attachments:
            return text
        lines = text.split("\n")[::-1]
        for file in self._message.attachments:
            # Once each, so that naming a file like a link does not excuse the link.
            if file.name in lines:
                lines.remove(file.name)
        return "\n".join(lines[::-1])

    @cached_property
    def _links(self) -> list[tuple[str, str]]:
        """The host and path of each link that is neither allowed nor the address of a GIF."""
        text = self._without_file_names(self._message.content)
        shown = (x.name for x in self._message.attachments if x.kind == "gif" and not x.key)
        gifs = {(link.host, link.path) for url in shown for link in find_links(url)}
        links = (x for x in find_links(text) if _is_plain(x, text) and not self._allowed.find(x))
        return [(link.host, link.path) for link in links if (link.host, link.path) not in gifs]


def _is_plain(link: FoundLink, text: str) -> bool:
    """False for what may be a file's name, and for the host of an email address."""
    before, written = text[max(0, link.start - 2) : link.start], text[link.start : link.end]
    return not (link.doubtful or (re.fullmatch(r"\w@", before) and "/" not in written))
