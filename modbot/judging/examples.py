"""The check of a config's `examples` against its own policy."""

import asyncio
from datetime import datetime

from modbot.config.config import Config
from modbot.config.schema import Example
from modbot.judging.dry_run import try_text
from modbot.judging.judge import Judge
from modbot.policy.posts import REGULAR


async def failed_examples(config: Config, judge: Judge, now: datetime) -> list[str]:
    """A sentence for each example that gets other actions than it lists. None quotes its text."""

    async def check(index: int, example: Example) -> str | None:
        scope = config.scope(
            list(filter(None, [example.community])), list(filter(None, [example.room]))
        )
        posts = REGULAR if example.author == "regular" else 0
        decision, _ = await try_text(judge, scope, example.text, now, posts=posts)
        got = {order.name: order for order in decision.orders}
        if got.keys() == {order.name for order in example.actions} and all(
            order.length in (None, got[order.name].length) for order in example.actions
        ):
            return None
        expected = ", ".join(map(str, example.actions)) or "no action"
        outcome = ", ".join(map(str, decision.orders))
        found = f"the rule '{decision.rule}' gives {outcome}" if decision.rule else "no rule acts"
        return config.document.describe(("examples", index), f"expected {expected}, but {found}")

    checks = (check(index, example) for index, example in enumerate(config.file.examples))
    return list(filter(None, await asyncio.gather(*checks)))
