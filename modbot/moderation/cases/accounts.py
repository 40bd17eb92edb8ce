"""Writes the case about a plugin's verdict on somebody who joins."""

from modbot.moderation.cases.case_input import CaseInput
from modbot.moderation.cases.names import NameRecording
from modbot.moderation.gate.transitions import Arrival
from modbot.policy.decide import decide
from modbot.store.store import Transaction
from modbot.values.cases import ACCOUNT, Case
from modbot.values.verdicts import Verdict


class AccountRecording(NameRecording):
    """One attempt to store a verdict on an account. As with a name, the hold shares its case."""

    subject = ACCOUNT

    def __init__(self, verdict: Verdict, arrival: Arrival, *, is_approved: bool) -> None:
        super().__init__({"": [verdict]}, arrival, is_repeat=False, is_approved=is_approved)
        self._verdict = verdict

    async def __call__(self, tx: Transaction, given: CaseInput) -> Case | None:
        """A plugin's label makes one case, so whoever was let in is not held for it again."""
        verdict = self._verdict
        is_trial = decide(given.policy, [verdict], given.facts).shadow
        for case in await tx.cases.about_account(given.community, given.message.author.id):
            is_same = (case.source, case.label) == (verdict.source, verdict.label)
            if is_same and (is_trial or case.status != "shadow"):
                await self._turn_away_again(tx, case)
                return None
        return await self._add(tx, given, self._texts)
