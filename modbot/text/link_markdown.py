"""The markdown in and around links, removed as a client does before it opens one."""

import re
from collections.abc import Iterator

from modbot.text.mapped_text import Edit, MappedText, TextSpan

STYLE_MARKS = re.compile(r"(?:[*`]|\|\||~~|__)++")

_MAY_BE_MARKDOWN = re.compile(r"[*`|~_\\<\]@]")
_SKIPPED = r"[\s>*_|~`\\\"']*+"
_SCHEMES = "|".join(_SKIPPED.join(name) for name in ("http:", "https:", "ftp:", "tg:", "discord:"))
_OPENS = rf"(?={_SKIPPED}(?:{_SCHEMES}))"
_QUOTE = r"\n *+>{1,3}(?: |(?=\n))"
# A target stops at the next opening bracket, which keeps the search linear.
_TARGET = re.compile(
    rf"\]\(\s*+<{_OPENS}((?:{_QUOTE}|[^<>])*)>"
    rf"|\]\((?:{_OPENS}|(?=//[\w-]++\.))((?:[^()]|\([^()]*+\))*+)\)"
    rf"|<{_OPENS}((?:{_QUOTE}|[^<> ]|(?<=\n) ++)*)>",
    re.IGNORECASE,
)
_TITLE = re.compile(r"""\s(?:"[^"]*+"|'[^']*+')\s*+\Z""")
# A browser drops tabs and line breaks from an address, and the client the `>` of a quoted line.
_IGNORED_IN_TARGET = re.compile(r"""[\t\r\n](?:[\s>]*+)|"|(?<!\w)'|'(?!\w)|\\(?=@)""")
_STYLE_OR_ESCAPE = re.compile(
    rf"(?=[*`|~_\\])(?:(?<=\S){STYLE_MARKS.pattern}(?=\S)|\\(?=[./:_+-])"
    r"|(?<=://)_|(?<=\.)_|_(?=\.))"
)
_ODD_USER = re.compile(r"""(?<=://)(?=[^\s/?#,@"\[\]]*+["\[\]])[^\s/\\?#,<>]*@""")
_BEFORE_HOST = re.compile(r"\s*+(?:(https?:|ftp:)[/\\]*+|//)(?:[^/\\?#]*@)?", re.IGNORECASE)


def without_markdown(mapped: MappedText) -> MappedText:
    """Close up each link that markdown breaks. A text with none is returned as it is."""
    if not _MAY_BE_MARKDOWN.search(mapped.text):
        return mapped
    mapped = mapped.edited(_ignored_in_targets(mapped.text))
    mapped = mapped.edited((*mark.span(), "") for mark in _STYLE_OR_ESCAPE.finditer(mapped.text))
    if "@" in mapped.text:
        mapped = mapped.edited((*user.span(), "") for user in _ODD_USER.finditer(mapped.text))
    return mapped.edited(_plain_openings(mapped.text))


def _targets(text: str) -> Iterator[TextSpan]:
    """Yield the address in each `<address>` and `[label](address "title")`."""
    if "<" in text or "](" in text:
        for found in _TARGET.finditer(text):
            start, end = found.span(found.lastindex or 0)
            title = _TITLE.search(text, start, end)
            yield start, title.start() if title else end


def _ignored_in_targets(text: str) -> Iterator[Edit]:
    for target in _targets(text):
        yield from ((*found.span(), "") for found in _IGNORED_IN_TARGET.finditer(text, *target))


def _plain_openings(text: str) -> Iterator[Edit]:
    """Give each target two slashes and no user name, which between brackets may hold anything."""
    for target in _targets(text):
        if found := _BEFORE_HOST.match(text, *target):
            plain = f"{found[1] or 'https:'}//"
            if found[0] != plain:
                yield *found.span(), plain
