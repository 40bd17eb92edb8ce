"""The last step for a message or an image that a rule minds: storing its case."""

import logging
from collections.abc import Awaitable, Callable

from modbot.moderation.cases.recorder import CaseInput
from modbot.moderation.state.services import Services
from modbot.store.store import Transaction
from modbot.values.cases import Case

log = logging.getLogger(__name__)


async def record(
    services: Services,
    case_input: CaseInput,
    enter: Callable[[Transaction, CaseInput], Awaitable[Case | None]],
) -> None:
    """Whoever calls this wakes the enforcer afterwards."""
    community, author = case_input.community, case_input.message.author
    if author.is_moderator is None and case_input.policy.exempt.moderators:
        # While the platform cannot say, this raises, and the message is kept for another try.
        powers = await services.adapter(community).powers(community, author.id)
        if "moderate" in powers.rights:
            return
    case = await services.store.write(lambda tx: enter(tx, case_input))
    services.standings.forget(community, author.id)
    if case:
        services.metrics.cases.labels(case.rule).inc()
        where = f"member {case.member} in {case.community}"
        log.info("Case %d (%s): rule %s, %s", case.id, case.status, case.rule, where)
