"""Brings the verdicts on an image into the case of its message or album."""

from dataclasses import replace

from modbot.moderation.cases.recorder import CaseInput, CaseRecorder
from modbot.store.cases import subject_of
from modbot.store.store import Transaction
from modbot.values.cases import Case
from modbot.values.chat import Message


async def is_being_deleted(tx: Transaction, message: Message) -> bool:
    case = await tx.cases.about(subject_of(message))
    if case is None or case.is_void:
        return False
    deletions = (job for job in case.jobs if job.order.name == "delete")
    return any(job.target == message.id and job.status in ("due", "done") for job in deletions)


async def enter_image(
    recorder: CaseRecorder, tx: Transaction, case_input: CaseInput
) -> Case | None:
    """What the case already holds against the text, or another image, stays in it."""
    case = await tx.cases.about(subject_of(case_input.message))
    if case and case.evidence:
        held = case.evidence
        if {x.digest for x in case_input.evidence.images} <= {x.digest for x in held.images}:
            return None
        if not case.is_void:
            verdicts = (*(x.verdict for x in held.findings), *case_input.judgement.verdicts)
            case_input = replace(
                case_input,
                judgement=replace(case_input.judgement, verdicts=tuple(dict.fromkeys(verdicts))),
                evidence=replace(held, images=(*held.images, *case_input.evidence.images)),
            )
    return await recorder.enter(tx, case_input)
