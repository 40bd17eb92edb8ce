"""The changes that can be made to stored settings, each a function of the newest document."""

import re
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from typing import Any, Literal

from modbot.config.stored_settings import WORD_LISTS, SettingsDocument
from modbot.policy.libraries.sites import ListedSite, parse_site
from modbot.text.hosts import is_top_level_domain
from modbot.text.invites import invite_in

Edit = Callable[[SettingsDocument], SettingsDocument]
Side = Literal["blocked", "allowed"]

_QUOTES = "\"'“”«»「」"
# A link to one account there must not block every other.
_SHARED_HOSTS = ("t.me", "telegram.me")


def entries_in(line: str) -> list[str]:
    """The words, phrases and domains of a typed line, which commas or line breaks part."""
    parts = (" ".join(part.split()).strip(_QUOTES).strip() for part in re.split(r"[,，、\n]", line))
    entries = []
    for part in filter(None, parts):
        words = part.split()
        entries += words if all(map(_site_in, words)) else [part]
    return list(dict.fromkeys(entries))


def stored_form(side: Side, typed: str) -> tuple[str, str]:
    """The list that an entry belongs in, and its spelling there."""
    site = _site_in(typed)
    if site is None:
        return f"{side}_words", typed.lower()
    # As in the file, a pasted link blocks its whole host.
    is_one_page = site.host in _SHARED_HOSTS or invite_in(site.host, site.path)
    if side == "blocked" and "://" in typed and not is_one_page:
        return "blocked_domains", site.host
    return f"{side}_domains", str(site)


def add_entries(side: Side, typed: Collection[str]) -> Edit:
    """Put them on one side's lists, and take them off the other's."""
    added = [stored_form(side, each) for each in typed]

    def edit(document: SettingsDocument) -> SettingsDocument:
        changed = dict(document)
        for key in WORD_LISTS:
            items = document.get(key, ())
            if key.startswith(side):
                changed[key] = _once([*items, *(value for to, value in added if to == key)])
            else:
                changed[key] = _without(items, {value for _, value in added})
        return changed

    return edit


def remove_entries(is_meant: Callable[[str], bool]) -> Edit:
    return lambda document: {
        **document,
        **{key: [x for x in document.get(key, ()) if not is_meant(x)] for key in WORD_LISTS},
    }


def set_locks(kinds: Collection[str], *, locked: bool) -> Edit:
    def edit(document: SettingsDocument) -> SettingsDocument:
        before = document.get("locked", ())
        after = _once([*before, *kinds]) if locked else _without(before, kinds)
        return {**document, "locked": after}

    return edit


def set_value(key: str, value: Any) -> Edit:
    """With None, the file's value applies again."""
    return lambda document: {**document, key: value}


def _site_in(typed: str) -> ListedSite | None:
    with suppress(ValueError):
        site = parse_site(typed)
        is_link = "://" in typed
        # Not an email address, whose host would stand for every sender there.
        if is_link or ("@" not in typed and is_top_level_domain(site.host.rpartition(".")[2])):
            return site
    return None


def _once(items: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(items))


def _without(items: Iterable[str], unwanted: Collection[str]) -> list[str]:
    return [item for item in items if item not in unwanted]
