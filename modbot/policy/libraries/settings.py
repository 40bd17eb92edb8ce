"""The `libraries` and `links` keys of the config."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, PlainValidator, StringConstraints, ValidationInfo

from modbot.plugins.settings import ConfigPath, Settings, Several, any_case, beside_config
from modbot.policy.libraries.regexes import SafeRegex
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


def _sample(typed: Any, info: ValidationInfo) -> str | Path:
    if not isinstance(typed, str | Path):
        raise ValueError("expected a message in quotes, or a file's name, such as spam-samples.txt")
    is_file = str(typed).lower().endswith(".txt") and "://" not in str(typed)
    return beside_config(Path(typed), info) if is_file else typed


_Sample = Annotated[str | Path, PlainValidator(_sample, json_schema_input_type=str)]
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
    samples: Several[_Sample] = ()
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
    def files(self) -> list[Path]:
        """Of words and of samples."""
        return [*self.file, *(each for each in self.samples if isinstance(each, Path))]


class LinkSettings(Settings):
    """What to do about links, whatever library or provider judges the text."""

    allow: Several[_Site] = ()
    """Hosts and invites that nothing objects to. Others are not blocked for that."""
    block_invites: bool = False
    """Whether invites to other servers and groups are blocked."""
