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
    """Words and phrases.

    One with a comma needs quotes, in a file too. Chinese, Japanese, Korean and Thai entries match
    anywhere, so prefer two or more characters. Numbers and signs match as typed. Pieces are joined
    across a space only if one is plainly no English or Russian word. An entry with accents needs
    them. A phrase does not match across a comma or a full stop.
    """
    file: Several[ConfigPath] = ()
    """A word or phrase a line.

    One or several files beside the config, of up to 20 MB. Quotes, and `;` or tabs between entries
    (commas too in a `.csv`) are understood. Blank lines, lines that start with `#` and a space, and
    a `.csv`'s header are skipped. A table of several columns is refused.
    """
    patterns: Several[_Pattern] = ()
    """RE2 regular expressions.

    Each is tried on the text as sent, and with its disguises undone. Case is ignored unless it
    starts with `(?-i)`. RE2 has no look-around or back-references, and its word classes know only
    ASCII.
    """
    domains: Several[_Site] = ()
    """Hosts, each with its subdomains.

    A pasted URL stands for its host, `example.com/rival` for that path and below, an invite for
    itself however written, and `*.zip` for a whole ending. Unicode and punycode are the same. A
    link is judged by the host that it opens, after decoding Markdown, ports and escapes; where
    clients differ, each reading counts. Without a scheme, a name is a link only if it ends in a
    public suffix.
    """
    samples: Several[SampleEntry] = ()
    """Whole messages whose near copies match, or `.txt` files with one on each line.

    tg-spam's files work as they are. With disguises undone, about one word in ten may differ; a
    reworded message does not match. Only letters outside greetings and other everyday words count,
    a Chinese character as three: with 12 to 23 a copy is at most Review, and under 12 it does not
    match. `validate` says how many samples that leaves out.
    """
    allow: Several[_Word] = ()
    """Phrases and hosts within which nothing counts.

    It excuses only this library's hits. With a path, it covers only that path or invite. A provider
    that flags a message with anything allowed is asked again without those parts.
    """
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
    """What a hit suggests. `Pass` makes it a list of allowed words.

    A library gives one verdict, with a score of 100 and up to ten keywords of each kind.
    """

    @property
    def files(self) -> list[ConfigPath]:
        """Of words and of samples."""
        return [*self.file, *(each for each in self.samples if not isinstance(each, str))]


class LinkSettings(Settings):
    """What to do about links, whatever library or provider judges the text."""

    allow: Several[_Site] = ()
    """Hosts and invites that nothing objects to. Others are not blocked for that."""
    block_invites: bool = False
    """Whether invites to other servers and groups are blocked.

    That covers Discord invites, Telegram's private invites, chat folders and `t.me/name` links (a
    person's looks the same), and one server's page on a shortener or directory such as `dsc.gg`.
    Allow your own by that address. Links to a message, a bot or a sticker set, and a bare `@name`,
    are not invites.
    """
