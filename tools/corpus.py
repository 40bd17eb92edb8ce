"""The training rows, from public sets and model-written examples, with each row's weights."""

import gzip
import html
import json
import random
import re
import string
from collections.abc import Iterator
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple

EXAMPLES = Path(__file__).parent / "examples"

# For each label of a source: the weight of a row as evidence on Abuse, Porn and Ad. Above zero it
# is an instance, below zero it is clean, and at zero its source did not look for that label.
SIGNED_WEIGHTS = {
    "paradetox": {
        "neutral": (-0.15, -0.2, -0.3),
        "toxic": (0.6, 0, -0.3),
        "cannot_rewrite:toxic": (0.8, 0, -0.3),
        "cannot_rewrite:other": (0.6, 0, -0.3),
    },
    "toxic-spans": {"toxic": (0.6, -0.1, -0.3), "disputed": (0.25, 0, -0.3)},
    "davidson": {"neither": (-0.6, -0.3, 0), "offensive": (0.15, 0, -0.1), "hate": (1, 0, -0.1)},
    "edos": {"sexist": (0.5, 0, -0.3)},
    "convabuse": {"ok": (-1, -1, -1), "abuse": (3, 0, -1), "sex_harassment": (0, 3, -1)},
    "wiki-context": {"ok": (-0.7, -1, -1), "toxic": (0.5, 0, -1)},
    "cold": {"safe": (-0.9, -0.5, -0.5), "offensive": (1, -0.1, -0.5)},
    "swsr": {"ok": (-0.25, -0.2, -0.5), "sexist": (0.8, 0, -0.5)},
    "sms-spam-uci": {"ham": (-0.5, -0.3, -1), "spam": (-0.5, 0, 1.5)},
    "janitr": {
        "clean": (-0.3, -0.5, -1.5),
        "other_topic": (-0.3, -0.5, -1),
        "scam": (-0.3, -0.5, 1.5),
        "spam/promo": (-0.3, -0.5, 0.7),
    },
    "tg-spam-ru": {"ham": (-6, -6, -7), "spam": (-1, 0, 8)},
    "irc": {"chat": (-0.7, -1, -1)},
    "goemotions": {"other": (-0.8, -0.6, -1), "anger/annoyance/disgust": (0, -0.5, -1)},
    "lccc-toy": {"chat": (-1, -1, -1)},
    "ru-tg-group-ham": {"ok": (-0.4, -1, -2)},
    "ru-joke-dialogues": {"chat": (-0.15, -0.15, -1)},
    "ru-tg-channel-ads": {"ok": (-0.3, -0.5, -0.2), "ad": (-0.3, -0.5, 0.7)},
    "zh-qq-minecraft": {"ok": (-0.7, -1, -2), "ad": (-0.3, -0.5, 3)},
    "zh-qq-nonebot": {"ok": (-0.7, -0.3, -2), "ad": (-0.5, 0, 4)},
    "zh-zuanbot-insults": {"abuse": (0.5, 0, -0.5)},
    "en-tg-groupsadmin": {"ad": (-1, 0, 8)},
    "en-twitter-chat": {"chat": (-0.15, -0.15, -1)},
}
ORDINARY = {
    ("irc", "chat"),
    ("lccc-toy", "chat"),
    ("tg-spam-ru", "ham"),
    ("ru-tg-group-ham", "ok"),
    ("zh-qq-minecraft", "ok"),
    ("zh-qq-nonebot", "ok"),
}
WRITTEN = "written"

_WRITTEN_SIGNED_WEIGHTS = {
    "clean": (-5, -4, -3),
    "Abuse/Profanity": (-5, -3, -1),
    "Abuse": (6, -0.5, -1),
    "Porn": (0, 8, 0),
    "Ad": (-1, -0.5, 7),
}
_KINDS = {
    ("toxic-spans", "toxic"): "Insult",
    ("convabuse", "abuse"): "Insult",
    ("davidson", "hate"): "Hate",
    ("edos", "sexist"): "Hate",
    ("cold", "offensive"): "Hate",
    ("janitr", "scam"): "Scam",
    ("janitr", "spam/promo"): "Promotion",
    ("ru-tg-channel-ads", "ad"): "Promotion",
    ("zh-qq-minecraft", "ad"): "Promotion",
    ("zh-qq-nonebot", "ad"): "Promotion",
    ("zh-zuanbot-insults", "abuse"): "Insult",
}
# Marks of where a row was collected, from which the model could read the label.
_SOURCE_MARKERS = re.compile(r"\bRT\b:?|^rt\b|\[(?:NAME|RELIGION|USER|URL)\]|<#>")
_TWEET_STYLE = re.compile(r"@\w+:?|https?://t\.co/\S*")
_SHORTEST_ADVERT = 14
_RESERVED_ENDING = re.compile(r"(?<=\w)\.example(?![A-Za-z]|\.[a-z])")
_PLACEHOLDER = re.compile(
    r"(?<=[\w@#$/.-])example|example(?=[\d_]|\.[a-z]|[a-rt-z])", re.IGNORECASE
)
_TOKENISED = re.compile(r" (?=n't\b|' ?(?:s|re|m|ve|ll|d|t)\b)")


class Row(NamedTuple):
    """One message."""

    source: str
    label: str
    text: str

    @property
    def signed_weights(self) -> tuple[float, float, float]:
        if self.source != WRITTEN:
            return SIGNED_WEIGHTS[self.source][self.label]
        return (
            _WRITTEN_SIGNED_WEIGHTS.get(self.label)
            or _WRITTEN_SIGNED_WEIGHTS[self.label.split("/")[0]]
        )

    @property
    def kind(self) -> str:
        """The sub-label, where it is known."""
        if self.source == WRITTEN:
            return self.label.partition("/")[2]
        return _KINDS.get((self.source, self.label), "")


def public_rows(data: Path, source: str, split: str) -> Iterator[Row]:
    """Read one split of a set, as published."""
    with gzip.open(data / f"{source}.jsonl.gz", "rt", encoding="utf-8") as file:
        for row in map(json.loads, file):
            if row["split"] == split:
                yield Row(source, row["label"], row["text"])


def training_rows(data: Path) -> Iterator[Row]:
    """Read all that the model may learn from."""
    for source in SIGNED_WEIGHTS:
        for row in filterfalse(_is_doubtful, public_rows(data, source, "train")):
            text = _TOKENISED.sub("", _SOURCE_MARKERS.sub(" ", html.unescape(row.text)))
            yield row._replace(text=_TWEET_STYLE.sub(" ", text) if source == "davidson" else text)
    for path in sorted(EXAMPLES.glob("*/*.txt")):
        label = ""
        for line in path.read_text(encoding="utf-8").splitlines():
            if section := re.fullmatch(r"\[(clean|(?:Abuse|Porn|Ad)/\w+)\]", line):
                label = section[1]
            elif line.strip() and label and not line.startswith("# "):
                yield Row(WRITTEN, label, _without_placeholders(line.replace("\\n", "\n")))


def _without_placeholders(text: str) -> str:
    """Make reserved addresses read as real ones, or the model would learn "example" as spam."""
    name = "".join(random.Random(text).choices(string.ascii_lowercase, k=7))
    return _PLACEHOLDER.sub(name, _RESERVED_ENDING.sub(".com", text))


def _is_doubtful(row: Row) -> bool:
    """Whether a source calls spam what a community would not: a member's trade, a bot's command."""
    if row.source.startswith("zh-qq"):
        return row.label == "ad" and len(row.text) < _SHORTEST_ADVERT
    return row.source == "janitr" and "@bankrbot" in row.text.lower()
