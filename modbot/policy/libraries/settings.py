"""The `libraries` and `links` keys of the config."""

from typing import Annotated, Literal

from pydantic import AfterValidator, StringConstraints

from modbot.plugins.settings import ConfigPath, Settings, Several, any_case
from modbot.policy.libraries.regexes import SafeRegex
from modbot.policy.libraries.sample_files import SampleEntry
from modbot.policy.libraries.sites import parse_site
from modbot.text.entries import parse_entry


def _word(typed: str) -> str:
    if parse_entry(typed) is None:
        raise ValueError("a word cannot be empty")
    return typed


def _pattern(typed: str) -> str:
    SafeRegex(typed)
    return typed


def _site(typed: str) -> str:
    parse_site(typed)
    return typed


_Word = Annotated[str, AfterValidator(_word)]
_Pattern = Annotated[str, AfterValidator(_pattern)]
_Site = Annotated[str, AfterValidator(_site)]


class LibrarySettings(Settings):
    """One list of what a community does not want."""

    words: Several[_Word] = ()
    """Words and phrases."""
    file: Several[ConfigPath] = ()
    """A word or phrase a line."""
    patterns: Several[_Pattern] = ()
    """RE2 regular expressions."""
    domains: Several[_Site] = ()
    """Hosts, each with its subdomains."""
    samples: Several[SampleEntry] = ()
    """Whole messages whose near copies match, or `.txt` files with one on each line."""
    allow: Several[_Word] = ()
    """Phrases and hosts within which nothing counts."""
    label: Annotated[
        str,
        StringConstraints(strip_whitespace=True, min_length=1),
        any_case("Abuse", "Porn", "Ad", "Custom"),
    ] = "Custom"
    """What the verdict is called, for rules to match."""
    sub_label: str = ""
    """The same."""
    suggestion: Annotated[
        Literal["Block", "Review", "Pass"], any_case("Block", "Review", "Pass")
    ] = "Block"
    """What a hit suggests. `Pass` makes it a list of allowed words."""

    @property
    def files(self) -> list[ConfigPath]:
        """Of words and of samples."""
        return [*self.file, *(each for each in self.samples if not isinstance(each, str))]


class LinkSettings(Settings):
    """What to do about links, whatever library or provider judges the text."""

    allow: Several[_Site] = ()
    """Hosts and invites that nothing objects to. Others are not blocked for that."""
    block_invites: bool = False
    """Whether invites to other servers and groups are blocked."""
