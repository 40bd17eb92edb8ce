"""The catalogue of sentences, which fills them in and keeps members' text apart from the bot's."""

import functools
import re
import tomllib
from collections.abc import Mapping
from datetime import timedelta
from importlib.resources import files
from typing import Literal, get_args

from modbot.text.durations import split_duration
from modbot.values.cards import Line, Span

Language = Literal["en", "zh", "ru"]
LANGUAGES: tuple[str, ...] = get_args(Language)

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_FULL_WIDTH_STOPS = tuple("。！？：；，）")


class Catalogue:
    """The sentences of one language, by keys such as `warning.removed`.

    Text that fills a `{cause}` is translated on the way, as by `cause`.
    """

    def __init__(self, language: str, overrides: Mapping[str, str] | None = None) -> None:
        self.language = language
        self._overrides = dict(overrides or {})
        self._sentences = {**sentences_in(language), **self._overrides}

    def in_language(self, tag: str) -> "Catalogue":
        """For a reader whose app says `ru` or `zh-CN`. The operator's own sentences stay."""
        language = tag[:2].lower()
        is_other = language in LANGUAGES and language != self.language
        return Catalogue(language, self._overrides) if is_other else self

    def is_overridden(self, *keys: str) -> bool:
        """Whether the operator has their own sentence for any of the keys."""
        return not self._overrides.keys().isdisjoint(keys)

    def in_place_of(self, general: str, key: str) -> str:
        """`key`, unless the operator has reworded only the more general sentence."""
        return general if self.is_overridden(general) and not self.is_overridden(key) else key

    def line(self, key: str, **values: Span | int) -> Line:
        """A sentence whose placeholders stay spans of their own."""
        if isinstance(cause := values.get("cause"), str):
            values["cause"] = self.cause(cause)
        parts = _PLACEHOLDER.split(self._sentences[key])
        spans = [values[part] if index % 2 else part for index, part in enumerate(parts)]
        return tuple(str(span) if isinstance(span, int) else span for span in spans if span != "")

    def text(self, key: str, **values: str | int) -> str:
        """A sentence that holds nothing that a member wrote."""
        if isinstance(cause := values.get("cause"), str):
            values["cause"] = self.cause(cause)
        return _PLACEHOLDER.sub(lambda found: str(values[found[1]]), self._sentences[key])

    def cause(self, english: str) -> str:
        """Why something failed or was left out, with each sentence under `[cause]` translated.

        Adapters raise their refusals in English, and jobs store them so. Any other stays English.
        """
        for key, pattern in _cause_patterns().items():
            if found := pattern.search(english):
                english = english.replace(found[0], self.text(key, **found.groupdict()))
        return english

    def text_or(self, key: str, default: str) -> str:
        return self._sentences.get(key, default)

    def duration(self, length: timedelta) -> str:
        return " ".join(
            self.text(f"time.{unit}{'_one' if amount == 1 else ''}", n=amount)
            for amount, unit in split_duration(length)
        )


def joined(*sentences: str | Line) -> Line:
    """Sentences on one line. No space follows Chinese punctuation, which has its own."""
    spans: list[Span] = []
    for sentence in filter(None, sentences):
        if spans and not (isinstance(spans[-1], str) and spans[-1].endswith(_FULL_WIDTH_STOPS)):
            spans.append(" ")
        spans += [sentence] if isinstance(sentence, str) else sentence
    return tuple(spans)


def placeholders(sentence: str) -> set[str]:
    return set(_PLACEHOLDER.findall(sentence))


@functools.cache
def _cause_patterns() -> dict[str, re.Pattern[str]]:
    return {
        key: re.compile(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>[\\w ]+)", re.escape(sentence)))
        for key, sentence in sentences_in("en").items()
        if key.startswith("cause.")
    }


@functools.cache
def sentences_in(language: str) -> dict[str, str]:
    sections = tomllib.loads((files(__package__) / f"{language}.toml").read_text("utf-8"))
    return {f"{name}.{key}": text for name, part in sections.items() for key, text in part.items()}
