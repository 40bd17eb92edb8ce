"""A card as plain text with entities, so that there is no markup to break out of."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from telegram import MessageEntity
from telegram.constants import MessageLimit

from modbot import Anchor, Card, Mention, Verbatim
from modbot_adapters.telegram.content import encodable
from modbot_adapters.telegram.ids import is_channel

_ELLIPSIS = "…"


@dataclass(frozen=True, slots=True)
class _Piece:
    """A run of text in one style."""

    text: str
    style: str | None = None
    url: str | None = None

    @property
    def size(self) -> int:
        """The length in UTF-16 units, as Telegram counts."""
        return len(self.text.encode("utf-16-le", "replace")) // 2

    def cut(self, size: int) -> "_Piece":
        if self.size <= size:
            return self
        kept = self.text.encode("utf-16-le", "replace")[: 2 * max(size - 1, 0)]
        return replace(self, text=kept.decode("utf-16-le", "ignore") + _ELLIPSIS)


def render(card: Card) -> tuple[str, list[MessageEntity]]:
    text = ""
    offset = 0
    entities = []
    for piece in _cut_tail(_shrink_blocks(list(_pieces(card)))):
        if piece.style and piece.text.strip():
            entities.append(MessageEntity(piece.style, offset, piece.size, url=piece.url))
        text += piece.text
        offset += piece.size
    return encodable(text), entities


def cut(text: str, size: int) -> str:
    """Fit plain text into one of Telegram's limits."""
    return _Piece(text).cut(size).text


def _pieces(card: Card) -> Iterator[_Piece]:
    rows = [[_Piece(card.title, MessageEntity.BOLD)]] if card.title else []
    for line in card.lines:
        rows.append([])
        for piece in map(_piece, line):
            # A block gets a row to itself.
            if rows[-1] and MessageEntity.PRE in (piece.style, rows[-1][-1].style):
                rows.append([])
            rows[-1].append(piece)
    for number, row in enumerate(rows):
        if number:
            yield _Piece("\n")
        yield from row


def _piece(span: str | Verbatim | Mention | Anchor) -> _Piece:
    match span:
        case Verbatim(text, block=True):
            return _Piece(text, MessageEntity.PRE)
        case Verbatim(text):
            return _Piece(" ".join(text.splitlines()), MessageEntity.CODE)
        case Mention(member, label) if is_channel(member):
            return _Piece(label)
        case Mention(member, label):
            return _Piece(label, MessageEntity.TEXT_LINK, f"tg://user?id={member}")
        case Anchor(label, url):
            return _Piece(label, MessageEntity.TEXT_LINK, url)
    return _Piece(span)


def _shrink_blocks(pieces: list[_Piece]) -> list[_Piece]:
    """Share among the blocks whatever room the rest of the card leaves."""
    blocks = [index for index, piece in enumerate(pieces) if piece.style == MessageEntity.PRE]
    room = MessageLimit.MAX_TEXT_LENGTH - sum(
        x.size for x in pieces if x.style != MessageEntity.PRE
    )
    # Shortest first, so that what a short block does not need goes to the longer ones.
    for done, index in enumerate(sorted(blocks, key=lambda index: pieces[index].size)):
        pieces[index] = pieces[index].cut(room // (len(blocks) - done))
        room -= pieces[index].size
    return pieces


def _cut_tail(pieces: list[_Piece]) -> Iterator[_Piece]:
    """Stop at the limit on length or on entities. Past the latter, quoted links would work."""
    room: int = MessageLimit.MAX_TEXT_LENGTH
    if sum(piece.size for piece in pieces) > room:
        room -= 1  # Leaves space for the ellipsis wherever the cut falls.
    styled = 0
    for piece in pieces:
        styled += piece.style is not None
        if styled > MessageLimit.MESSAGE_ENTITIES:
            yield _Piece(_ELLIPSIS)
            return
        if piece.size > room:
            yield piece.cut(room + 1)
            return
        yield piece
        room -= piece.size
