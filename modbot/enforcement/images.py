"""Brings the verdicts on an image into the case of its message or album."""

from dataclasses import replace

from modbot.enforcement.docket import Charge, Docket
from modbot.store.cases import subject_of
from modbot.store.store import Records
from modbot.values.cases import Case
from modbot.values.chat import Message


async def is_being_deleted(records: Records, message: Message) -> bool:
    case = await records.cases.about(subject_of(message))
    if case is None or case.is_void:
        return False
    deletions = (job for job in case.jobs if job.order.name == "delete")
    return any(job.target == message.id and job.status in ("due", "done") for job in deletions)


async def enter_image(docket: Docket, records: Records, charge: Charge) -> Case | None:
    """What the case already holds against the text, or another image, stays in it."""
    case = await records.cases.about(subject_of(charge.message))
    if case and case.evidence:
        held = case.evidence
        if {x.digest for x in charge.evidence.images} <= {x.digest for x in held.images}:
            return None
        if not case.is_void:
            verdicts = (*(x.verdict for x in held.findings), *charge.judgement.verdicts)
            charge = replace(
                charge,
                judgement=replace(charge.judgement, verdicts=tuple(dict.fromkeys(verdicts))),
                evidence=replace(held, images=(*held.images, *charge.evidence.images)),
            )
    return await docket.enter(records, charge)
