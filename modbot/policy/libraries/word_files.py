"""The reader of a library's word file, also one that has been through a spreadsheet."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from modbot.errors import InputError
from modbot.policy.libraries.pasted_lists import fix_for
from modbot.text.files import MEGABYTE, read_lines

_LARGEST = 20 * MEGABYTE
_MOST_WARNINGS = 3
_HOW_TO_SPLIT = 'put each word on a line of its own, or "quotes" around a phrase'
_HEADERS = {"word", "words", "term", "terms", "phrase", "keyword", "keywords", "слово", "词语"}


def read_word_file(path: Path, warn: Callable[[str], None]) -> Iterator[str]:
    """Yield the words and phrases of a file, and `warn` of those that are unlikely to match.

    One row may hold several. Two such rows are refused: the file is then a table, whose second
    column may be notes.
    """
    is_csv = path.suffix.lower() == ".csv"
    cell = re.compile(
        r'\s*"([^"]*)"|([^;\t,]+)' if is_csv else r'\s*"([^"]*)"\s*(?=[;\t]|$)|([^;\t]+)'
    )
    rows, wide, doubtful = 0, 0, 0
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
        fixes = (fix_for(word, None if f'"{word}"' in line else _HOW_TO_SPLIT) for word in words)
        if fix := next(filter(None, fixes), None):
            doubtful += 1
            if doubtful <= _MOST_WARNINGS:
                warn(f"{path}:{number}: warning: {fix}")
    if doubtful > _MOST_WARNINGS:
        warn(f"{path}: warning: {doubtful:,} lines in all need such a change")
