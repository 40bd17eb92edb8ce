"""Takes one answer from the page, with Tianyu's say where it is configured."""

from dataclasses import replace

from modbot.errors import ModbotError, Unavailable
from modbot.moderation.gate.question import is_right
from modbot.moderation.gate.tianyu import Tianyu, Visitor
from modbot.moderation.gate.transitions import settle
from modbot.moderation.state.services import Services
from modbot.store.challenges import Challenge
from modbot.store.store import Transaction
from modbot.store.verifications import RiskCall
from modbot.values.decisions import Finding
from modbot.values.verdicts import Verdict

_TOO_RISKY = 3  # Tencent's advice is to block from this level.


class Attempts:
    def __init__(self, services: Services, tianyu: Tianyu | None) -> None:
        self._services = services
        self._tianyu = tianyu

    async def take(
        self, challenge: Challenge, visitor: Visitor, answer: str, *, is_ticket: bool
    ) -> Challenge:
        """Raises `Unavailable`, and spends no try, where a ticket cannot be checked."""
        services = self._services
        if is_ticket:
            solved = await self._check(visitor, answer)
        else:
            solved = is_right(challenge, answer)
        call, reasons = await self._risk(challenge, visitor) if solved else (None, ())
        tries = services.communities.scope(challenge.community).challenge.tries
        now = services.clock.now()

        async def change(tx: Transaction) -> Challenge:
            fresh = await tx.challenges.of_case(challenge.case_id)
            if fresh is None or fresh.state != "open" or fresh.secret != challenge.secret:
                return fresh or challenge
            # Tianyu accepts a ticket twice.
            if not solved or (is_ticket and not await tx.verifications.spend(answer, now)):
                return await settle(tx, fresh, tries, now, solved=False)
            if call:
                await _note_risk(tx, fresh, call, reasons)
            admits = call is None or call.level < _TOO_RISKY
            return await settle(tx, fresh, 0, now, solved=admits)

        result = await services.store.write(change)
        services.standings.forget(challenge.community, challenge.member)
        return result

    async def _check(self, visitor: Visitor, ticket: str) -> bool:
        try:
            return bool(self._tianyu and ticket and await self._tianyu.is_solved(visitor, ticket))
        except ModbotError as error:
            self._services.alerts.tell(f"Tianyu cannot check captchas, so nobody passes: {error}.")
            raise Unavailable(str(error)) from None

    async def _risk(
        self, challenge: Challenge, visitor: Visitor
    ) -> tuple[RiskCall | None, tuple[str, ...]]:
        if self._tianyu is None:
            return None, ()
        standing = await self._services.standings.of(challenge.community, challenge.member)
        action = "LoginProtection" if standing.verified_at else "RegisterProtection"
        try:
            return await self._tianyu.risk(
                "ActivityAntiRush" if challenge.occasion == "demand" else action, visitor
            )
        except ModbotError as error:
            self._services.alerts.tell(f"Tianyu gave no risk level, so members pass: {error}.")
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
