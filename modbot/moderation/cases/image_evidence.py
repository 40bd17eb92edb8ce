"""Brings the verdicts on an image into the case of its message or album."""

from dataclasses import replace

from modbot.moderation.cases.automatic import record_message
from modbot.moderation.cases.case_input import CaseInput
from modbot.store.cases import subject_of
from modbot.store.store import Transaction
from modbot.values.cases import Case
from modbot.values.chat import Message
from modbot.values.job_kinds import DELETE


async def is_being_deleted(tx: Transaction, message: Message) -> bool:
    case = await tx.cases.about(subject_of(message))
    if case is None or case.is_void or case.is_deleted_without_verdict:
        return False
    deletions = case.jobs_of(DELETE)
    return any(job.target == message.id and job.status in ("due", "done") for job in deletions)


async def record_image(tx: Transaction, given: CaseInput) -> Case | None:
    """As `record_message`, keeping what the case already says of the text or of another image."""
    case = await tx.cases.about(subject_of(given.message))
    if case and (known := case.evidence):
        if {x.digest for x in given.evidence.images} <= {x.digest for x in known.images}:
            return None
        if not case.is_void:
            verdicts = (*(x.verdict for x in known.findings), *given.judgement.verdicts)
            given = replace(
                given,
                judgement=replace(given.judgement, verdicts=tuple(dict.fromkeys(verdicts))),
                evidence=replace(known, images=(*known.images, *given.evidence.images)),
            )
    return await record_message(tx, given)
