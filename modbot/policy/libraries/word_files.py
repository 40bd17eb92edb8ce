"""The reader of a library's word file, also one that has been through a spreadsheet."""

import re
from collections.abc import Iterator
from pathlib import Path

from modbot.errors import InputError
from modbot.text.files import MEGABYTE, read_lines

_LARGEST = 20 * MEGABYTE
_HEADERS = {"word", "words", "term", "terms", "phrase", "keyword", "keywords", "слово", "词语"}


def read_word_file(path: Path) -> Iterator[str]:
    """Yield the words and phrases of a file.

    One row may hold several. Two such rows are refused: the file is then a table, whose second
    column may be notes.
    """
    is_csv = path.suffix.lower() == ".csv"
    cell = re.compile(
        r'\s*"([^"]*)"|([^;\t,]+)' if is_csv else r'\s*"([^"]*)"\s*(?=[;\t]|$)|([^;\t]+)'
    )
    rows, wide = 0, 0
    for number, line in enumerate(read_lines(path, _LARGEST), 1):
        # A comment needs its space, so that a hashtag can be listed.
        if f"{line.strip()} ".startswith("# "):
            continue
        cells = [(quoted or bare).strip().strip("“”") for quoted, bare in cell.findall(line)]
        if not (words := list(filter(None, cells))):
            continue
        rows += 1
        if len(words) > 1 and wide:
            problem = "this looks like a table; keep only the column of words, one on each line"
            raise InputError(f"{path}:{wide}: {problem}", path=path)
        wide = number if len(words) > 1 else wide
        if not (is_csv and rows == 1 and len(words) == 1 and words[0].casefold() in _HEADERS):
            yield from words
