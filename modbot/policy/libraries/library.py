"""One library, compiled."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from modbot.policy.libraries.regexes import SafeRegex
from modbot.policy.libraries.sample_files import read_samples
from modbot.policy.libraries.samples import SampleIndex
from modbot.policy.libraries.settings import LibrarySettings
from modbot.policy.libraries.sites import ListedSite, SiteList, parse_site
from modbot.policy.libraries.word_files import read_word_file
from modbot.text.hosts import is_top_level_domain
from modbot.text.invites import invite_in
from modbot.text.links import FoundLink
from modbot.text.mapped_text import TextSpan
from modbot.text.normalise import Normalised
from modbot.text.spans import SpanSet
from modbot.text.words import WordMatch, WordMatcher
from modbot.values.verdicts import Verdict

MOST_KEYWORDS = 10


class Library:
    """An operator's list, ready to search. Raises `InputError` for a file that cannot be read."""

    def __init__(
        self, name: str, settings: LibrarySettings, *, allows_in_all: bool = False
    ) -> None:
        self.allows_in_all = allows_in_all
        """Whether what it allows is excused in the room's other libraries too."""
        self.name = name
        self.settings = settings
        self.warnings: list[str] = []
        """About the lines of its files, and its samples."""
        files = (read_word_file(path, self.warnings.append) for path in settings.file)
        self._words = WordMatcher(chain(settings.words, *files))
        self._patterns = [SafeRegex(pattern) for pattern in settings.patterns]
        self._domains = SiteList(map(_listed_site, settings.domains))
        self._samples = SampleIndex(read_samples(settings.samples))
        if short := self._samples.left_out:
            self.warnings.append(
                f"libraries.{name}.samples: warning: {len(short):,} left out as too short or too "
                f"like ordinary chat, such as “{short[0]}”; list a phrase under `words` to block it"
            )
        phrases, sites = _split_allowed(settings.allow)
        self._allowed_phrases = WordMatcher(phrases)
        self._allowed_sites = SiteList(sites)
        self.reads_links = bool(self._domains or self._allowed_sites)

    def judge(
        self, text: Normalised, links: Sequence[FoundLink], exempt: Sequence[TextSpan]
    ) -> Verdict | None:
        """Return a verdict if anything listed lies outside what is allowed or `exempt`."""
        listed = self._judge_entries(text, links, exempt)
        if listed or not self._samples:
            return listed
        excused = SpanSet([*exempt, *self.allowed(text, links)])
        if (copied := self._samples.find(excused.blank(text.source))) is None:
            return None
        verdict = self._verdict(f"is a near copy of the sample “{copied.opening}”")
        if copied.is_certain or not verdict.objects:
            return verdict
        return replace(verdict, suggestion="Review", score=70, review_only=True)

    def _judge_entries(
        self, text: Normalised, links: Sequence[FoundLink], exempt: Sequence[TextSpan]
    ) -> Verdict | None:
        found = {
            "has the listed word": self._words.find(text),
            "matches a pattern with": [match for p in self._patterns for match in p.find(text)],
            "links to": [
                WordMatch(link.start, link.end, str(site))
                for link in links
                if (site := self._domains.find(link))
            ],
        }
        if not any(found.values()):
            return None
        excused = SpanSet([*exempt, *self.allowed(text, links)])
        keywords: list[str] = []
        reasons = []
        for how, matches in found.items():
            kept = dict.fromkeys(m.listed for m in matches if not excused.cover(m.start, m.end))
            if named := list(kept)[:MOST_KEYWORDS]:
                keywords += named
                reasons.append(f"{how} {', '.join(f'“{word}”' for word in named)}")
        if not keywords:
            return None
        return self._verdict("; ".join(reasons), tuple(dict.fromkeys(keywords)))

    def _verdict(self, reason: str, keywords: tuple[str, ...] = ()) -> Verdict:
        return Verdict(
            label=self.settings.label,
            sub_label=self.settings.sub_label,
            suggestion=self.settings.suggestion,
            score=100,
            keywords=keywords,
            reason=reason,
            source=self.name,
            source_kind="library",
        )

    def allowed(self, text: Normalised, links: Sequence[FoundLink]) -> list[TextSpan]:
        """Return where the text has this library's allowed phrases and hosts."""
        phrases = [(match.start, match.end) for match in self._allowed_phrases.find(text)]
        return phrases + self._allowed_sites.spans_in(links)


def _listed_site(typed: str) -> ListedSite:
    """A pasted URL stands for its whole host, unless it is an invite."""
    site = parse_site(typed)
    return ListedSite(site.host) if "://" in typed and not invite_in(site.host, site.path) else site


def _split_allowed(allowed: Sequence[str]) -> tuple[list[str], list[ListedSite]]:
    phrases, sites = [], []
    for typed in allowed:
        with suppress(ValueError):
            sites.append(site := parse_site(typed))
            # As a phrase, example.org would also excuse a part of example.org.evil.com.
            if is_top_level_domain(site.host.rpartition(".")[2]):
                continue
        phrases.append(typed)
    return phrases, sites
