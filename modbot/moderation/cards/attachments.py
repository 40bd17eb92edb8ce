"""The line of a card that says which files a message had."""

from collections.abc import Iterator

from modbot.config.locales.catalogue import Catalogue
from modbot.values.cards import Line, Span, Verbatim
from modbot.values.cases import Evidence

_MOST_NAMED = 10  # As many as one message or album can hold.
_NAME_START, _NAME_END = 30, 15


def attachment_lines(evidence: Evidence, words: Catalogue) -> Iterator[Line]:
    """Yield the kind and name of each file, or nothing if there was none."""
    spans: list[Span] = []
    for file in evidence.attachments[:_MOST_NAMED]:
        spans += [", " if spans else " ", words.text(f"attachment.{file.kind}")]
        if file.name:
            spans += [" ", Verbatim(_shortened(file.name))]
    if len(evidence.attachments) > _MOST_NAMED:
        spans.append(", …")
    if spans:
        yield (*words.line("card.attachments"), *spans)


def _shortened(name: str) -> str:
    """Cut out the middle, since the ending says what a file is. Drop what could disguise that."""
    name = "".join(filter(str.isprintable, name))
    is_long = len(name) > _NAME_START + _NAME_END
    return f"{name[:_NAME_START]}…{name[-_NAME_END:]}" if is_long else name
