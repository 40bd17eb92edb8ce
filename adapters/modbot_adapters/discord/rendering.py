"""A card as a plain message, which unlike an embed needs no further permission."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from urllib.parse import quote

from modbot import Anchor, Card, Mention, Verbatim

_LIMIT = 2_000
_SHORTEST_CUT = 60

_MARKUP = re.compile(r"[\\*_~`|<\[\]]|:(?=//)")
_LINE_MARKUP = re.compile(r"^( *(?:\d+(?=\. ))?)([#>+-]|(?<=\d)\.)", re.MULTILINE)
_UNESCAPABLE = re.compile(
    r"@(?=everyone|here)|discord(?:app)?(?=\.(?:gg|com|gift|new)/)", re.IGNORECASE
)
"""What Discord's clients may act on whatever the markup around it."""

_HARMLESS_IN_CODE = str.maketrans(
    # A backtick cannot be escaped inside code, so a look-alike takes its place.
    {"`": "\u02cb", **dict.fromkeys("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")}
)


def render(card: Card) -> str:
    """Return markup that fits one message: blocks are cut first, then other text, then the end."""

    def draw(block: int, span: int) -> str:
        return "".join(_pieces(card, block, span)).strip()

    if _fits(whole := draw(_LIMIT, _LIMIT)):
        return whole or "…"
    if cut := _longest(lambda block: draw(block, _LIMIT)) or _longest(
        lambda span: draw(_SHORTEST_CUT, span)
    ):
        return cut
    kept = ""
    for piece in _pieces(card, _SHORTEST_CUT, _SHORTEST_CUT):
        if not _fits(f"{kept}{piece}…"):
            break
        kept += piece
    return f"{kept}…"


def clip(text: str, limit: int) -> str:
    """Cut a label or a description to one of Discord's limits."""
    if _fits(text, limit):
        return text
    text = text[:limit]
    while not _fits(f"{text}…", limit):
        text = text[:-1]
    return f"{text}…"


def _fits(text: str, limit: int = _LIMIT) -> bool:
    return len(text.encode("utf-16-le", "surrogatepass")) <= 2 * limit


def _longest(draw: Callable[[int], str]) -> str | None:
    lengths = range(_LIMIT, _SHORTEST_CUT - 1, -1)
    first = bisect_left(lengths, True, key=lambda length: _fits(draw(length)))
    return draw(lengths[first]) if first < len(lengths) else None


def _pieces(card: Card, block: int, span: int) -> Iterator[str]:
    """Yield markup in pieces that each close what they open, with text cut to these lengths."""
    if title := " ".join(card.title.split()):
        yield f"**{_escape(_cut(title, span))}**\n"
    for line in card.lines:
        piece = ""
        for part in line:
            match part:
                case Verbatim(block=True):
                    lead = "\n" if piece and not piece.endswith("\n") else ""
                    piece = f"{lead}```\n{_code(_cut(part.text, block))}\n```\n"
                case Verbatim():
                    piece = f"`{_code(_cut(' '.join(part.text.split()), span))}`"
                case Mention():
                    is_mention = part.member.isdigit() and not part.hides_name
                    piece = f"<@{part.member}>" if is_mention else _escape(part.label)
                case Anchor():
                    url = quote(part.url, safe="%/:?#@!$&'*+,;=")
                    piece = f"[{_escape(_cut(part.label, span))}](<{url}>)"
                case _:
                    piece = _escape(_cut(part, span))
            yield piece
        if not piece.endswith("\n"):
            yield "\n"


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def _escape(text: str) -> str:
    return _break_unescapable(_LINE_MARKUP.sub(r"\1\\\2", _MARKUP.sub(r"\\\g<0>", text)))


def _code(text: str) -> str:
    return _break_unescapable(text.translate(_HARMLESS_IN_CODE)) or " "


def _break_unescapable(text: str) -> str:
    return _UNESCAPABLE.sub("\\g<0>\u200b", text)
