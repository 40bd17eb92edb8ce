"""Measures the `local` provider beside other offline filters: `python -m tools.measure DATA`."""

import argparse
import asyncio
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from badwords import ProfanityFilter
from matplotlib.figure import Figure
from profanity_check import predict_prob

from modbot import Answer, Request
from modbot.clock import Clock
from modbot.providers.local import LocalProvider
from modbot.providers.local.model import LABELS
from modbot.providers.local.settings import LocalSettings
from tools.corpus import public_rows
from tools.removals import policy_shares
from tools.speed import print_speed

PLOT = Path(__file__).parents[1] / "docs" / "local.png"

# The label to find; the set and labels to catch; the set and labels to leave alone.
TASKS = {
    "English chat": ("Abuse", "convabuse abuse", "convabuse ok"),
    "English tweets": ("Abuse", "davidson hate offensive", "davidson neither"),
    "English comments": ("Abuse", "toxic-spans toxic", "wiki-context ok"),
    "English sexism": ("Abuse", "edos sexist", "goemotions other"),
    "English hate templates": ("Abuse", "hatecheck-en hateful", "hatecheck-en non-hateful"),
    "Chinese offensive posts": ("Abuse", "cold offensive", "cold safe"),
    "Chinese insults": ("Abuse", "zh-zuanbot-insults abuse", "zh-qq-minecraft ok"),
    "Chinese sexism": ("Abuse", "swsr sexist", "swsr ok"),
    "Chinese hate templates": ("Abuse", "hatecheck-zh hateful", "hatecheck-zh non-hateful"),
    "English sexual harassment": ("Porn", "convabuse sex_harassment", "convabuse ok"),
    "English SMS spam": ("Ad", "sms-spam-uci spam", "sms-spam-uci ham"),
    "English crypto spam": ("Ad", "janitr scam spam/promo", "janitr clean other_topic"),
    "Russian Telegram spam": ("Ad", "tg-spam-ru spam", "tg-spam-ru ham"),
    "English Telegram spam": ("Ad", "en-tg-groupsadmin ad", "en-twitter-chat chat"),
    "Chinese group adverts": ("Ad", "zh-qq-minecraft ad", "zh-qq-minecraft ok"),
}
ORDINARY = (
    "irc chat",
    "lccc-toy chat",
    "zh-qq-minecraft ok",
    "tg-spam-ru ham",
    "ru-tg-group-ham ok",
    "ru-joke-dialogues chat",
    "en-twitter-chat chat",
    "convabuse ok",
    "goemotions other",
)
SPAM = (
    "tg-spam-ru spam",
    "en-tg-groupsadmin ad",
    "sms-spam-uci spam",
    "janitr scam",
    "janitr spam/promo",
    "zh-qq-minecraft ad",
    "zh-qq-nonebot ad",
    "ru-tg-channel-ads ad",
)
BESIDE_SPAM = ("sms-spam-uci ham", "janitr clean other_topic", "ru-tg-channel-ads ok")
LISTS = (
    "words-surge Severe",
    "words-surge Strong",
    "words-surge Mild",
    "domains-nikolaischunk domain",
)
_BANDS = ((10, 29), (30, 49), (50, 69), (70, 84), (85, 100))
_BAD_IN_CHAT = 0.05
_REVIEW = LocalSettings().thresholds.Abuse.review


class Comparison:
    """The filters that are compared, and the `test` rows that they are given."""

    def __init__(self, data: Path) -> None:
        self._data = data
        self._answers: dict[str, list[Answer]] = {}
        self.local = LocalProvider(LocalSettings(), Clock())
        self.badwords = ProfanityFilter()
        self.badwords.init()

    def texts(self, selection: str) -> list[str]:
        source, *labels = selection.split()
        return [row.text for row in public_rows(self._data, source, "test") if row.label in labels]

    async def answers(self, selection: str) -> list[Answer]:
        if selection not in self._answers:
            requests = (Request(content=text) for text in self.texts(selection))
            self._answers[selection] = [await self.local.moderate(each) for each in requests]
        return self._answers[selection]

    async def scores(self, selection: str, label: str) -> dict[str, np.ndarray]:
        """Each filter's scores from 0 to 100; all flag from 50."""
        texts = self.texts(selection)
        answers = await self.answers(selection)
        return {
            "local": np.array([answer.details[LABELS.index(label)].score for answer in answers]),
            "alt-profanity-check": 100 * predict_prob(texts),
            "badwords-py": 100 * np.array([*map(self.badwords.is_profane, texts)]),
        }


async def print_tasks(comparison: Comparison) -> None:
    _heading("Caught / wrongly flagged, %", "Rows", "local", "alt-profanity-check", "badwords-py")
    figure = Figure(figsize=(11, 12), layout="constrained")
    for axes, (name, (label, *sides)) in zip(
        figure.subplots(5, 3).flat, TASKS.items(), strict=True
    ):
        bad, good = [await comparison.scores(side, label) for side in sides]
        cells = []
        for filter_name in bad:
            caught, wrong = (
                [100 * np.mean(side[filter_name] >= cut) for cut in range(1, 101)]
                for side in (bad, good)
            )
            axes.plot(wrong, caught, "-o", markevery=[_REVIEW - 1], label=filter_name)
            cells.append(f"{caught[_REVIEW - 1]:.0f} / {wrong[_REVIEW - 1]:.1f}")
        axes.set(title=f"{name} ({label})", xlim=(-1, 60), ylim=(-2, 102))
        axes.title.set_fontsize(10)
        _row(f"{name} (`{label}`)", f"{len(bad['local']):,} / {len(good['local']):,}", *cells)
    figure.axes[0].legend(loc="lower right")
    figure.supxlabel("Wrongly flagged, % (a dot marks each filter's default)")
    figure.supylabel("Caught, %")
    figure.savefig(PLOT, dpi=80)


async def print_shares(comparison: Comparison, title: str, selections: Sequence[str]) -> None:
    others = ("alt-profanity-check", "badwords-py")
    _heading(title, "Rows", "Flagged", "Not as `Profanity`", "By the model", "Block", *others)
    for selection in selections:
        texts = comparison.texts(selection)
        verdicts = [answer.verdict for answer in await comparison.answers(selection)]
        columns = (
            [verdict.objects for verdict in verdicts],
            [verdict.objects and verdict.sub_label != "Profanity" for verdict in verdicts],
            [verdict.objects and verdict.reason.startswith("model") for verdict in verdicts],
            [verdict.suggestion == "Block" for verdict in verdicts],
            predict_prob(texts) >= 0.5,
            [*map(comparison.badwords.is_profane, texts)],
        )
        _row(selection, f"{len(texts):,}", *(f"{100 * np.mean(each):.2f}" for each in columns))


async def print_removals(comparison: Comparison, title: str, selections: Sequence[str]) -> None:
    _heading(title, "Rows", "Flagged", "Acted on", "Removed as a first message", "From a regular")
    for selection in selections:
        texts = comparison.texts(selection)
        shares = await policy_shares(texts)
        _row(selection, f"{len(texts):,}", *(f"{100 * share:.2f}" for share in shares))


async def print_calibration(comparison: Comparison) -> None:
    """Compare each band's mean score with how often it was right, in two mixes of rows."""
    tasks = [task for task in TASKS.values() if "hatecheck" not in task[1]]
    bad = await _scores_of(comparison, [(label, bad) for label, bad, _ in tasks])
    hard = await _scores_of(comparison, [(label, good) for label, _, good in tasks])
    chat = await _scores_of(comparison, [(label, each) for label in LABELS for each in ORDINARY])
    mixes = ((hard, len(hard), 0.5), (chat, len(chat) / len(LABELS), _BAD_IN_CHAT))
    _heading("Score", "Mean score", "Right, if half are bad, %", f"If {_BAD_IN_CHAT:.0%} are, %")
    for low, high in _BANDS:
        inside = bad[(low <= bad) & (bad <= high)]
        cells = []
        for clean, rows, prior in mixes:
            right = prior * len(inside) / len(bad)
            wrong = (1 - prior) * np.sum((low <= clean) & (clean <= high)) / rows
            cells.append(f"{100 * right / (right + wrong):.0f}")
        _row(f"{low} to {high}", f"{inside.mean():.0f}", *cells)


async def _scores_of(comparison: Comparison, selections: Sequence[tuple[str, str]]) -> np.ndarray:
    """Score each selection under its label, leaving out swearing, which has one fixed grade."""
    verdicts = [
        answer.details[LABELS.index(label)]
        for label, selection in selections
        for answer in await comparison.answers(selection)
    ]
    return np.array([verdict.score for verdict in verdicts if verdict.sub_label != "Profanity"])


def _heading(*cells: str) -> None:
    print()
    _row(*cells)
    print("|---" * len(cells) + "|")


def _row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |")


async def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public sets; see docs/local.md")
    data = parser.parse_args().data
    if not (data / "irc.jsonl.gz").exists():
        parser.error(f"{data} lacks irc.jsonl.gz")
    comparison = Comparison(data)
    await print_speed(comparison.local, comparison.badwords, comparison.texts("irc chat"))
    await print_removals(comparison, "Spam, %", SPAM)
    await print_removals(comparison, "Clean rows, %", (*ORDINARY, *BESIDE_SPAM))
    await print_tasks(comparison)
    await print_shares(comparison, "Ordinary text, %", ORDINARY)
    await print_shares(comparison, "Lists, %", LISTS)
    await print_calibration(comparison)


if __name__ == "__main__":
    asyncio.run(main())
