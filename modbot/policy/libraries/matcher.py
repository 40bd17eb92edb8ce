"""The libraries and link rules of one room, applied together."""

from collections.abc import Sequence
from functools import lru_cache

from modbot.policy.libraries.library import MOST_KEYWORDS, Library
from modbot.policy.libraries.settings import LinkSettings
from modbot.policy.libraries.sites import SiteList, parse_site
from modbot.text.invites import invite_in
from modbot.text.links import FoundLink, find_links
from modbot.text.mapped_text import TextSpan
from modbot.text.normalise import Normalised
from modbot.text.spans import SpanSet
from modbot.values.verdicts import Verdict


class LibraryMatcher:
    """One room's libraries and link rules, ready to judge a text. It is cheap to build."""

    def __init__(self, libraries: Sequence[Library], links: LinkSettings) -> None:
        self._libraries = tuple(libraries)
        self._allowing_in_all = [x for x in libraries if x.allows_in_all and x.settings.allow]
        self._block_invites = links.block_invites
        self._allowed = _sites(links.allow)
        self._reads_links = bool(links.block_invites or links.allow) or any(
            library.reads_links for library in libraries
        )

    def check(self, text: str) -> list[Verdict]:
        """Return a verdict for each library that matches, and one for invites."""
        if not (self._libraries or self._block_invites):
            return []
        links, exempt = self._links(text)
        verdicts = []
        if self._libraries:
            normalised = Normalised(text)
            for library in self._allowing_in_all:
                exempt += library.allowed(normalised, links)
            verdicts = [library.judge(normalised, links, exempt) for library in self._libraries]
        if links and self._block_invites:
            verdicts.append(_judge_invites(links))
        return [verdict for verdict in verdicts if verdict]

    def without_allowed(self, text: str) -> str | None:
        """Return the text without its allowed phrases and links; `None` if it has none."""
        links, allowed = self._links(text)
        if allowing := [library for library in self._libraries if library.settings.allow]:
            normalised = Normalised(text)
            allowed += [span for library in allowing for span in library.allowed(normalised, links)]
        return SpanSet(allowed).blank(text) if allowed else None

    def _links(self, text: str) -> tuple[list[FoundLink], list[TextSpan]]:
        """Return the links to be judged, and where those are that `links.allow` exempts."""
        links = find_links(text) if self._reads_links else []
        if not (links and self._allowed):
            return links, []
        judged = [link for link in links if not self._allowed.find(link)]
        return judged, self._allowed.spans_in(links)


@lru_cache(maxsize=256)
def _sites(typed: tuple[str, ...]) -> SiteList:
    return SiteList(map(parse_site, typed))


def _judge_invites(links: Sequence[FoundLink]) -> Verdict | None:
    found = dict.fromkeys(invite_in(link.host, link.path) for link in links)
    invites = tuple(filter(None, found))[:MOST_KEYWORDS]
    if not invites:
        return None
    return Verdict(
        label="Ad",
        sub_label="Invite",
        suggestion="Block",
        score=100,
        keywords=invites,
        reason=f"invites to another chat: {', '.join(invites)}",
        source="links",
        source_kind="library",
    )
