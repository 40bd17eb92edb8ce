"""The cards that show a community's settings, its lists, and who changed them."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence

from modbot.config.locales.catalogue import LANGUAGES, Catalogue
from modbot.config.scope import Scope
from modbot.config.stored_settings import WORD_LISTS, SettingsDocument
from modbot.values.cards import Button, Card, Line, Verbatim
from modbot.values.chat import bare_id
from modbot.values.settings_versions import SettingChange, SettingsVersion, origins

CHOICES: Mapping[str, tuple[str, ...]] = {
    "preset": ("relaxed", "balanced", "strict"),
    "language": LANGUAGES,
    "mode": ("enforce", "shadow"),
    "gate": ("off", "risky", "always"),
    "tidy": ("on", "off"),
}
"""What `/settings` can set, with the values of each."""

_ON_A_PAGE = 8  # With two buttons for turning the page, a card's ten.
_VERSIONS_SHOWN = 10


def key_of(setting: str) -> str:
    """The config's name for one of `CHOICES`."""
    return "extends" if setting == "preset" else setting


def entry_token(value: str) -> str:
    """What stands for an entry in a button, which can hold neither long nor foreign text."""
    return hashlib.sha256(value.encode()).hexdigest()[:16]


def settings_card(community: str, name: str, scope: Scope, document: SettingsDocument) -> Card:
    """The values in force, and a button for each other one."""
    words, values = scope.words, _values(scope)
    lines: list[Line] = [words.line("settings.title", community=Verbatim(name))]
    for setting, value in values.items():
        label, is_own = setting_label(setting, value, words), key_of(setting) in document
        lines.append(words.line("settings.from_chat", setting=label) if is_own else (label,))
    lines += [locks_line(document, words), words.line("settings.more")]
    buttons = [
        Button(
            label=setting_label(setting, value, words),
            command=f"set {bare_id(community)} {setting} {value}",
        )
        for setting, choices in CHOICES.items()
        for value in choices
        if value != values[setting]
    ]
    return Card(lines=tuple(lines), buttons=tuple(buttons))


def setting_label(setting: str, value: str, words: Catalogue) -> str:
    shown = words.text(f"choice.{setting}_{value}")
    return words.text(f"setting.{setting}", value=shown)


def value_in(scope: Scope, setting: str) -> str:
    return _values(scope)[setting]


def locks_line(document: SettingsDocument, words: Catalogue) -> Line:
    kinds = ", ".join(document.get("locked", ()))
    return words.line("locks.some", kinds=kinds) if kinds else words.line("locks.none")


def lists_card(
    community: str,
    document: SettingsDocument,
    history: Sequence[SettingsVersion],
    page: int,
    words: Catalogue,
) -> Card:
    """One page of the entries, the newest first, each with a button that removes it."""
    set_by, address = origins(history), bare_id(community)
    entries = [(key, value) for key in WORD_LISTS for value in document.get(key, ())]
    if not entries:
        return Card(lines=(words.line("lists.empty"),))
    entries.sort(key=lambda entry: -set_by[entry].number if entry in set_by else 0)
    pages = -(-len(entries) // _ON_A_PAGE)
    page = min(max(page, 1), pages)
    first = (page - 1) * _ON_A_PAGE
    lines, buttons = [words.line("lists.title", page=page, pages=pages)], []
    for number, (key, value) in enumerate(entries[first : first + _ON_A_PAGE], first + 1):
        version = set_by.get((key, value))
        signature = (" (", *_signature(version), ")") if version else ()
        lines.append((f"{number}. ", *change_line(SettingChange(key, value), words), *signature))
        command = f"unlist {address} {page} {entry_token(value)}"
        buttons.append(Button(label=words.text("lists.remove", number=number), command=command))
    buttons += [
        Button(label=words.text("lists.page", page=other), command=f"unlist {address} {other}")
        for other in (page - 1, page + 1)
        if 1 <= other <= pages
    ]
    # A blocked word and an allowed domain can be spelt alike, and go together.
    return Card(lines=tuple(lines), buttons=tuple({x.command: x for x in buttons}.values()))


def history_card(history: Sequence[SettingsVersion], words: Catalogue) -> Card:
    if not history:
        return Card(lines=(words.line("settings.no_history"),))
    return Card(lines=(*_history_lines(history, words), words.line("settings.how_to_restore")))


def _history_lines(history: Sequence[SettingsVersion], words: Catalogue) -> Iterator[Line]:
    for version in history[:_VERSIONS_SHOWN]:
        first, *others = version.changes
        more = (" ", *words.line("settings.and_more", n=len(others))) if others else ()
        yield (f"{version.number}. ", *_signature(version), ": ", *change_line(first, words), *more)


def change_line(change: SettingChange, words: Catalogue) -> Line:
    setting = "preset" if change.key == "extends" else change.key
    if change.value in CHOICES.get(setting, ()):
        line: Line = (setting_label(setting, change.value, words),)
    else:
        line = words.line(f"setting.{setting}", value=Verbatim(change.value[:100]))
    return (*line, " ", *words.line("settings.removed")) if change.is_removal else line


def _signature(version: SettingsVersion) -> Line:
    return Verbatim(version.name[:32] or version.member or "?"), f", {version.at:%Y-%m-%d}"


def _values(scope: Scope) -> dict[str, str]:
    tidied = [bool(value) for _, value in scope.tidy]
    return {
        "preset": scope.preset,
        "language": scope.words.language,
        "mode": "shadow" if scope.policy.shadow else "enforce",
        "gate": scope.gate,
        "tidy": "on" if all(tidied) else "partly" if any(tidied) else "off",
    }
