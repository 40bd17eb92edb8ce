"""Commits the case of a message or an image that a rule minds."""

import logging
from collections.abc import Awaitable, Callable

from modbot.moderation.cases.automatic import record_message
from modbot.moderation.cases.case_input import CaseInput
from modbot.moderation.state.metrics import Metrics
from modbot.moderation.state.platforms import Platforms
from modbot.store.store import Store, Transaction
from modbot.values.cases import Case
from modbot.values.verdicts import SELF_HARM

log = logging.getLogger(__name__)

Recording = Callable[[Transaction, CaseInput], Awaitable[Case | None]]


class CaseRecorder:
    """The last step of judging: it stores the case, and counts and logs a new one."""

    def __init__(self, store: Store, platforms: Platforms, metrics: Metrics) -> None:
        self._store = store
        self._platforms = platforms
        self._metrics = metrics

    async def record(self, given: CaseInput, recording: Recording = record_message) -> None:
        community, author = given.community, given.message.author
        if author.is_moderator is None and given.policy.exempt.moderators:
            # While the platform cannot say, this raises, and the message is kept for another try.
            powers = await self._platforms.adapter_of(community).powers(community, author.id)
            if "moderate" in powers.rights:
                return
        if case := await self._store.write(lambda tx: recording(tx, given)):
            self._metrics.cases.labels(case.rule).inc()
            if case.label != SELF_HARM:  # That is for the moderators alone.
                where = f"member {case.member} in {case.community}"
                log.info("Case %d (%s): rule %s, %s", case.id, case.status, case.rule, where)
