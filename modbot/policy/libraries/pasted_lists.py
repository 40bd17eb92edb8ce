"""The signs that a word entry is a pasted list, or carries a list's marks, and so will not match.

Such an entry is never split or trimmed: "buy now, pay later" would then punish "pay later".
"""

import re

_SEPARATOR = re.compile(r"(?<!\d),|,(?!\d)|[;，；、\t\n]|(?<!\|)\|(?!\|)| / ")
_MARKS = (
    (re.compile(r"^(?:[-*+–—]\s+|[•·]\s*|\d{1,4}[.)]\s+)\S"), "remove the bullet or number"),
    (re.compile(r"""^['"“”‘’«「`].+['"“”‘’»」`]$"""), "remove the quotation marks"),
    (re.compile(r"\S\s+(?:#|//)\s"), "move the comment to a line of its own"),
    (re.compile(r"^/.+/i?$|\\[bwds]|\w\.[*+]|^\^\w"), "move a regular expression to `patterns`"),
)
_MAY_HAVE_A_SIGN = re.compile(r"[^\w ]")


def items_in(entry: str) -> list[str]:
    """The entry, split wherever people separate the items of a list."""
    return [item.strip() for item in _SEPARATOR.split(entry) if re.search(r"\w", item)]


def fix_for(entry: str, how_to_split: str | None) -> str | None:
    """What to change, if anything. Without `how_to_split`, its commas are taken as meant."""
    if not _MAY_HAVE_A_SIGN.search(entry):
        return None
    if how_to_split and len(items_in(entry)) > 1:
        return f"this is read as one phrase; {how_to_split}"
    fixes = [fix for mark, fix in _MARKS if mark.search(entry)]
    if how_to_split and re.search(r"\w\W?[,;，；、]$", entry):
        fixes.append(f"remove the “{entry[-1]}” at its end")
    return f"this matches only with its punctuation; {fixes[0]}" if fixes else None
