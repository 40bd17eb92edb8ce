"""Hosts, parts of hosts and invites, as operators list them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from modbot.text.hosts import canonical_host
from modbot.text.invites import invite_in
from modbot.text.links import FoundLink, find_links
from modbot.text.mapped_text import TextSpan
from modbot.text.spans import SpanSet

_TYPED = re.compile(r"(?:[a-z]+://)?(?:[^/@\s]*@)?(?:\*?\.)?(\[.*\]|[^/:?#\s]+)(:\d+)?([/?#]\S*)?")


@dataclass(frozen=True, slots=True)
class ListedSite:
    """A host with its subdomains; with a path, only that part of it."""

    host: str
    path: str = ""

    def __str__(self) -> str:
        return self.host + self.path


def parse_site(typed: str) -> ListedSite:
    """Read `example.org`, `*.Example.org` or a URL. Raises `ValueError` with the cause."""
    typed = typed.strip().lower()
    if typed.startswith("tg:"):
        links = find_links(typed)
        if links and links[0].path:
            return ListedSite(links[0].host, links[0].path)
    elif (parts := _TYPED.fullmatch(typed)) and (host := canonical_host(parts[1])):
        if host.count(".") > 1:
            host = host.removeprefix("www.")
        if "." in host or ":" in host or typed.startswith(("*.", ".")) or "://" in typed:
            return ListedSite(host, find_links(f"https://host{parts[3] or ''}")[0].path)
    raise ValueError("expected a domain such as example.org, *.example.org or discord.gg/ours")


class SiteList:
    """A set of sites, searched in time that does not grow with it."""

    def __init__(self, sites: Iterable[ListedSite]) -> None:
        self._by_host: dict[str, list[ListedSite]] = {}
        self._by_invite: dict[str, ListedSite] = {}
        for site in sites:
            self._by_host.setdefault(site.host, []).append(site)
            if invite := invite_in(site.host, site.path):
                self._by_invite[invite] = site

    def __bool__(self) -> bool:
        return bool(self._by_host)

    def spans_in(self, links: Sequence[FoundLink]) -> list[TextSpan]:
        """Return where the links are that lead to these sites, however a client reads them."""
        listed: list[TextSpan] = []
        others: list[TextSpan] = []
        for link in links:
            (listed if self.find(link) else others).append((link.start, link.end))
        if not (listed and others):
            return listed
        elsewhere = SpanSet(others)
        return [span for span in listed if not elsewhere.touch(*span)]

    def find(self, link: FoundLink) -> ListedSite | None:
        """Return the listed site that a link leads to."""
        if self._by_invite and (site := self._by_invite.get(invite_in(link.host, link.path) or "")):
            return site
        host = link.host
        while host:
            for site in self._by_host.get(host, ()):
                if f"{link.path}/".startswith(f"{site.path}/"):
                    return site
            host = host.partition(".")[2]
            if link.doubtful and "." not in host:
                break  # Listing `*.zip` must not catch `photos.zip`.
        return None
