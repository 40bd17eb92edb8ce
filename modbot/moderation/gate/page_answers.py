"""Takes one answer from the page, with Tianyu's say where it is configured."""

from dataclasses import replace

from modbot.clock import Clock
from modbot.errors import ModbotError, Refused, Unavailable
from modbot.moderation.gate.question import is_right
from modbot.moderation.gate.tianyu import Tianyu, Visitor
from modbot.moderation.gate.transitions import count_try
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.store.challenges import Challenge
from modbot.store.store import Store, Transaction
from modbot.store.verifications import RiskCall
from modbot.values.decisions import Finding
from modbot.values.verdicts import Verdict

_TOO_RISKY = 3  # Tencent's advice is to block from this level.


class CaptchaDown(Unavailable):
    """A failure of Tianyu to check any ticket, which is not the visitor's doing."""


class PageAnswers:
    """The gate, as the web page sees it. The signed token stands in for an actor."""

    def __init__(
        self,
        store: Store,
        clock: Clock,
        communities: CommunityDirectory,
        alerts: Alerts,
        tianyu: Tianyu | None,
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._alerts = alerts
        self._tianyu = tianyu

    async def take(
        self, challenge: Challenge, visitor: Visitor, answer: str, *, is_ticket: bool
    ) -> Challenge:
        """Raises `Unavailable`, and spends no try, where a ticket cannot be checked."""
        if is_ticket:
            solved = await self._check(visitor, answer)
        else:
            solved = is_right(challenge, answer)
        call, reasons = await self._risk(challenge, visitor) if solved else (None, ())
        tries = self._communities.scope(challenge.community).challenge.tries
        now = self._clock.now()

        async def change(tx: Transaction) -> Challenge:
            fresh = await tx.challenges.of_case(challenge.case_id)
            if fresh is None or fresh.state != "open" or fresh.secret != challenge.secret:
                return fresh or challenge
            # Tianyu accepts a ticket twice.
            if not solved or (is_ticket and not await tx.verifications.spend(answer, now)):
                return await count_try(tx, fresh, tries, now, solved=False)
            if call:
                await _note_risk(tx, fresh, call, reasons)
            admits = call is None or call.level < _TOO_RISKY
            return await count_try(tx, fresh, 0, now, solved=admits)

        return await self._store.write(change)

    async def _check(self, visitor: Visitor, ticket: str) -> bool:
        try:
            return bool(self._tianyu and ticket and await self._tianyu.is_solved(visitor, ticket))
        except ModbotError as error:
            self._alerts.tell(f"Tianyu could not check a captcha, and no try is lost: {error}.")
            # A visitor who sends a malformed ticket must not get round the captcha by it.
            is_theirs = isinstance(error, Refused) and await self._checks_other_tickets(visitor)
            raise (Unavailable if is_theirs else CaptchaDown)(str(error)) from None

    async def _checks_other_tickets(self, visitor: Visitor) -> bool:
        assert self._tianyu
        try:
            await self._tianyu.takes_a_made_up_ticket(visitor)
        except ModbotError:
            return False
        return True

    async def _risk(
        self, challenge: Challenge, visitor: Visitor
    ) -> tuple[RiskCall | None, tuple[str, ...]]:
        if self._tianyu is None:
            return None, ()
        community, member, now = challenge.community, challenge.member, self._clock.now()
        standing = await self._store.read(lambda tx: tx.members.standing(community, member, now))
        action = "LoginProtection" if standing.verified_at else "RegisterProtection"
        try:
            return await self._tianyu.risk(
                "ActivityAntiRush" if challenge.occasion == "demand" else action, visitor
            )
        except ModbotError as error:
            self._alerts.tell(f"Tianyu gave no risk level, so members pass: {error}.")
            return None, ()


async def _note_risk(
    tx: Transaction, challenge: Challenge, call: RiskCall, reasons: tuple[str, ...]
) -> None:
    await tx.members.set(challenge.community, challenge.member, outside_risk=call.level)
    await tx.verifications.keep(challenge.case_id, call)
    case = await tx.cases.get(challenge.case_id)
    if call.level and case and case.evidence:
        why = f"risk {call.level}: {', '.join(reasons) or 'no reason given'}"
        verdict = replace(
            Verdict.review("Risk", score=25 * call.level, reason=why), source="tianyu"
        )
        findings = (*case.evidence.findings, Finding(verdict, case.rule))
        await tx.cases.set_evidence(case, replace(case.evidence, findings=findings))
