"""The link finder: each link in a text, with the host and path that it leads to."""

import posixpath
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import parse_qs, unquote

from modbot.text.characters import UNSPACED, is_invisible
from modbot.text.hosts import canonical_host, is_top_level_domain
from modbot.text.lazy_pattern import lazy_pattern
from modbot.text.link_markdown import STYLE_MARKS, without_markdown
from modbot.text.mapped_text import MappedText

_DOTS = ".。．｡\u2024\ufe52"
_NAME = r"(?:[^\W_]|[\u0300-\u036f\u0900-\u0dffⓐ-ⓩⒶ-Ⓩ🄰-🅉-])"
_START = re.compile(
    rf"(?P<web>(?:https?|ftp):(?:[/\\]+|(?=[a-z%][\w%-]{{0,200}}+[{_DOTS}]\w)))"
    r"|(?P<app>(?:tg|discord)://|tg:(?=resolve|join))"
    rf"|(?<!{_NAME})(?P<bare>{_NAME}++(?:[{_DOTS}]{_NAME}++)+)",
    re.IGNORECASE,
)
_SCHEME = re.compile(r"(?:https?|ftp|tg):[/\\a-z]", re.IGNORECASE)
_USER = lazy_pattern(rf"[^\s/\\?#<>\[\]\"，{UNSPACED}]{{0,2000}}@")
_HOST = re.compile(rf"\[[\da-fA-F:.]+\]|(?:{_NAME}|[_{_DOTS}]|%[\da-fA-F]{{2}})+")
_PORT = re.compile(r":\d{0,5}(?=[/\\?#])|:\d{1,5}")
_REST_STOP = lazy_pattern(
    rf"\]\(|\|\||[,;(\[]https?:|[\s<>\"`\u3000-\u303f\uff00-\uffef{UNSPACED}()\[\]]|\Z"
)
_INTO_PROSE = re.compile(rf"(?<=[A-Za-z])(?:[{_DOTS}]?[{UNSPACED}]|[。｡])")
_OUT_OF_PROSE = re.compile(rf".*[{UNSPACED}][{_DOTS}]?(?=[A-Za-z\d][A-Za-z\d-]*[{_DOTS}])")
_LABELS = re.compile(f"[{_DOTS}]")
_MAY_HOLD_LINK = re.compile(rf"[{_DOTS}:](?:(?<!:)[^\s{_DOTS}]|(?<=:)[/\\a-zA-Z])")
_IPV4 = re.compile(r"\d{1,3}(?:\.\d{1,3}){3}")
_TRAILING = ".,;:!?'*_~|»”’…"
_FILE_EXTENSIONS = frozenset(
    [
        "ac",
        "ai",
        "am",
        "app",
        "as",
        "bz",
        "cab",
        "cc",
        "cl",
        "cr",
        "do",
        "gs",
        "hr",
        "id",
        "in",
        "java",
        "la",
        "map",
        "md",
        "mk",
        "ml",
        "mm",
        "mo",
        "mov",
        "ms",
        "name",
        "nu",
        "pl",
        "pm",
        "properties",
        "ps",
        "pub",
        "py",
        "re",
        "rs",
        "run",
        "sc",
        "sh",
        "so",
        "st",
        "sv",
        "target",
        "tf",
        "zip",
    ]
)


@dataclass(frozen=True, slots=True)
class FoundLink:
    """A link in a text."""

    start: int
    end: int
    host: str
    path: str
    """Decoded, in lower case, without query or closing slash: `/a/b`, or empty."""
    doubtful: bool = False
    """It may as well be a file name or a version: `setup.py`, `1.2.3.4`."""


def find_links(text: str) -> list[FoundLink]:
    """Return the links of a text in order, with or without a scheme."""
    if not (_MAY_HOLD_LINK.search(text) or (":" in text and ("<" in text or "](" in text))):
        return []
    mapped = MappedText(text)
    if not text.isascii() and any(map(is_invisible, set(text))):
        hidden = (at for at, char in enumerate(text) if is_invisible(char))
        mapped = mapped.edited((at, at + 1, "") for at in hidden)
    typed, rendered = _links_in(mapped), without_markdown(mapped)
    return typed if rendered is mapped else _merge(text, typed, _links_in(rendered))


def _links_in(mapped: MappedText) -> list[FoundLink]:
    return [
        FoundLink(*mapped.origin(link.start, link.end), link.host, link.path, link.doubtful)
        for link in _scan(mapped.text)
    ]


def _merge(text: str, typed: list[FoundLink], rendered: list[FoundLink]) -> list[FoundLink]:
    """Keep both readings where they differ, since not every client renders markdown alike."""
    kept, added = dict.fromkeys(typed), []
    for link in rendered:
        if link.doubtful or text.endswith("\\", 0, link.start):  # A file's name or path.
            continue
        first = bisect_right(typed, link.start, key=lambda part: part.end)
        parts = typed[first : bisect_right(typed, link.end - 1, key=lambda part: part.start)]
        marks = len(STYLE_MARKS.findall(text, link.start, link.end))
        paired = marks % 2 == 0 or bool(STYLE_MARKS.match(text, link.end))
        if not paired and parts and _is_whole(parts[0], link):
            continue  # As in `**example.com/a**and`, where the style closes around the link.
        for part in parts:
            same = (part.host, part.path) == (link.host, link.path)
            if same or (paired and _is_fragment(part, link, text)):
                kept.pop(part, None)
        added.append(link)
    return sorted([*added, *kept], key=lambda link: link.start)


def _is_whole(part: FoundLink, link: FoundLink) -> bool:
    if part.host == link.host:
        return part.start == link.start and bool(part.path.strip("/*_~"))
    return part.start == link.start and is_top_level_domain(part.host.rpartition(".")[2])


def _is_fragment(part: FoundLink, link: FoundLink, text: str) -> bool:
    """Whether a link as typed is only a piece of this rendered one."""
    if part.start == link.start:
        return part.host == link.host or "." not in part.host
    has_scheme = text.find(":", link.start, part.start) >= 0
    return link.path.startswith(part.path) and (
        link.host.endswith(part.host) if has_scheme else link.host == part.host
    )


def _scan(text: str) -> Iterator[FoundLink]:
    if not (first := _MAY_HOLD_LINK.search(text)):
        return
    position = text.rfind(" ", 0, first.start()) + 1  # `_START` is slow to pass over prose.
    while found := _START.search(text, position):
        position = found.end()
        if found["bare"]:
            # In "see.https://…" the scheme has been taken for a label.
            if glued := _SCHEME.search(text, max(found.start() + 1, position - 5), position + 2):
                position = glued.start()
            links = _bare_links(text, found.start(), position)
        else:
            link = _web_link(text, found) if found["web"] else _app_link(text, found)
            links = [link] if link else []
        yield from links
        if links:
            position = max(position, links[-1].end) if found["bare"] else links[-1].end


def _web_link(text: str, scheme: re.Match[str]) -> FoundLink | None:
    user = _USER().match(text, scheme.end())
    typed = _HOST.match(text, user.end() if user else scheme.end())
    if not typed:
        return None
    start = typed.start()
    end = start + len(typed[0].partition("..")[0].rstrip("_-"))
    end = next(_host_ends(text, start, end), end)
    host = canonical_host(text[start:end])
    return _with_path(text, scheme.start(), end, host) if host else None


def _bare_links(text: str, start: int, limit: int) -> list[FoundLink]:
    """Split a run of dotted names, which in Chinese may be whole sentences with links in them."""
    links = []
    for end in (*_host_ends(text, start, limit), limit):
        if link := _bare_link(text, start, end):
            links.append(link)
        start = end
    return links


def _bare_link(text: str, start: int, end: int) -> FoundLink | None:
    if prose := _OUT_OF_PROSE.match(text, start, end):
        start = prose.end()
    typed = text[start:end].strip(_DOTS + "-")
    *names, last = _LABELS.split(typed)
    address = bool(_IPV4.fullmatch(typed))
    if not names or not (address or is_top_level_domain(last)) or text.startswith("@", end):
        return None
    host = canonical_host(typed)
    if not host:
        return None
    start = text.index(typed, start)
    link = _with_path(text, start, start + len(typed), host)
    file_like = last.lower() in _FILE_EXTENSIONS and not link.path and names[0].lower() != "www"
    if file_like and start and text[start - 1] in "/\\_":
        return None
    doubtful = file_like or address or "." not in typed
    return FoundLink(link.start, link.end, host, link.path, doubtful)


def _host_ends(text: str, start: int, end: int) -> Iterator[int]:
    """Yield each place where a complete host name runs into Chinese prose."""
    for prose in _INTO_PROSE.finditer(text, start, end):
        *names, last = _LABELS.split(text[max(start, prose.start() - 64) : prose.start()])
        # The ideographic full stop is a dot to a browser, so a host may go on after it.
        if prose[0] in "。｡" and prose.end() < end:
            after = _LABELS.split(text[prose.end() : min(end, prose.end() + 256)])
            if any(map(is_top_level_domain, after)):
                continue
        if names and is_top_level_domain(last):
            yield prose.start()


def _with_path(text: str, start: int, end: int, host: str) -> FoundLink:
    if port := _PORT.match(text, end):
        end = port.end()
    rest = _rest(text, end) if text.startswith(("/", "\\", "?", "#"), end) else ""
    path = unquote(re.split("[?#]", rest, maxsplit=1)[0]).replace("\\", "/")
    path = posixpath.normpath("/" + path.lstrip("/")).rstrip("/")
    return FoundLink(start, end + len(rest), host, path.lower())


def _rest(text: str, start: int) -> str:
    """Return what follows a host, without the punctuation and markdown that close around it."""
    depth = 0
    for stop in _REST_STOP().finditer(text, start):
        if stop[0] in ("(", "["):
            depth += 1
        elif stop[0] in (")", "]") and depth:
            depth -= 1
        else:
            break
    return text[start : stop.start()].rstrip(_TRAILING)


def _app_link(text: str, scheme: re.Match[str]) -> FoundLink | None:
    """Read a `tg://` or `discord://` link as the web link that does the same."""
    rest = _rest(text, scheme.end())
    start, end = scheme.start(), scheme.end() + len(rest)
    action, _, query = rest.lower().partition("?")
    if scheme[0].lower().startswith("discord"):
        return FoundLink(start, end, "discord.com", "/" + action.partition("/")[2])
    fields = {name: values[0] for name, values in parse_qs(query).items()}
    paths = {
        "join": f"/joinchat/{fields.get('invite', '')}",
        "addlist": f"/addlist/{fields.get('slug', '')}",
        "resolve": f"/{fields.get('domain', '')}/{fields.get('post', '')}",
    }
    return FoundLink(start, end, "t.me", paths.get(action.strip("/"), "").rstrip("/"))
