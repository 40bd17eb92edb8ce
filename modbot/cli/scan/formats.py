"""The format of a file to scan, told by how it begins and then by its extension."""

import re
from pathlib import Path
from typing import Literal

from modbot.cli.scan.csv_exports import is_header
from modbot.errors import InputError

Format = Literal["json", "json lines", "table", "lines"]

_BY_EXTENSION: dict[str, Format] = {
    ".json": "json",
    ".csv": "table",
    ".tsv": "table",
    ".jsonl": "json lines",
    ".ndjson": "json lines",
}
_PAGE_EXTENSIONS = (".html", ".htm", ".xhtml", ".mht", ".mhtml")
_PAGE = re.compile(r"(?is)<!doctype html|<\?xml |(?:<!--|<html\b).*<(?:head|body)\b")
_STAMP = r"\[\d[^\]\n]{5,20}\d[:.]\d\d[^\]\n]{0,12}\]"
_DISCORD_TEXT = re.compile(rf"={{20,}}\s+Guild: |{_STAMP} [^\s:]+(?: \(pinned\))?\n")
_COPIED_FROM_TELEGRAM = re.compile(rf"[^\n]{{1,130}}, {_STAMP}\n")
_JSON_EXPORT = re.compile(r'(?s)\{\s*".*"(?:messages|chats|guild|personal_information)"\s*:')
_JSON_LINE = re.compile(r'\{(?=[^\n]*"text"\s*:)[^\n]*\}[ \t]*(?:\n|$)')

_IN_TELEGRAM = 'in Telegram Desktop, export the chat with the format "Machine-readable JSON"'
_IN_DISCORD = "in DiscordChatExporter, export it as JSON (-f Json) or CSV"


def format_of(path: Path, start: str) -> Format:
    """Raises `InputError` for an export whose lines are not its messages."""
    start, extension = start.lstrip("\ufeff \t\n"), path.suffix.lower()
    if extension in _PAGE_EXTENSIONS or _PAGE.match(start):
        raise InputError(f"{path}: HTML cannot be scanned; {_IN_TELEGRAM}; {_IN_DISCORD}")
    if _DISCORD_TEXT.match(start):
        raise InputError(f"{path}: a TXT export does not mark where a message ends; {_IN_DISCORD}")
    if _COPIED_FROM_TELEGRAM.match(start):
        raise InputError(
            f"{path}: a copied chat does not mark where a message ends; {_IN_TELEGRAM}"
        )
    named = _BY_EXTENSION.get(extension)
    if named != "json lines" and _JSON_EXPORT.match(start):
        return "json"
    if _JSON_LINE.match(start):
        return "json lines"
    return named or ("table" if is_header(start.partition("\n")[0]) else "lines")
