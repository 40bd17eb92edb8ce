"""What the default policy does about a set of texts, each judged as a message of its own."""

from collections.abc import Sequence
from contextlib import aclosing
from typing import NamedTuple

import numpy as np

from modbot.clock import Clock
from modbot.config.load import load_config
from modbot.judging.dry_run import try_text
from modbot.judging.judge import Judge
from modbot.policy.posts import REGULAR
from modbot.values.decisions import Decision
from modbot.values.job_kinds import DELETE


class PolicyShares(NamedTuple):
    """Shares of the texts, from 0 to 1. All but the last are of first messages."""

    flagged: float
    acted_on: float
    removed_at_first: float
    removed_from_regular: float


async def policy_shares(texts: Sequence[str]) -> PolicyShares:
    """Put each text through the real policy, as a first message and as a regular's."""
    clock = Clock()
    scope = load_config(None, text="", ignore={"platforms"}).scope()
    outcomes = []
    async with aclosing(Judge(clock, print)) as judge:
        for text in texts:
            first, _ = await try_text(judge, scope, text, clock.now(), posts=0)
            later, _ = await try_text(judge, scope, text, clock.now(), posts=REGULAR)
            outcomes.append(
                (first.verdict.objects, bool(first.orders), _removes(first), _removes(later))
            )
    return PolicyShares(*np.mean(outcomes, axis=0))


def _removes(decision: Decision) -> bool:
    return any(order.kind is DELETE for order in decision.orders)
