"""Writes a log entry in the transaction that stores what it tells of."""

from collections.abc import Sequence
from datetime import datetime

from modbot.moderation.actions.base import DueJob
from modbot.moderation.cards.settings import change_line
from modbot.moderation.state.communities import CommunityDirectory
from modbot.store.store import Transaction
from modbot.values.cards import plain_text
from modbot.values.cases import Case, Job, JobStatus, Remark, is_about_self_harm
from modbot.values.job_kinds import (
    ESCALATE,
    LOCKDOWN,
    LOG,
    SEND_ANSWER,
    SEND_NOTICE,
    TIANYU_FEEDBACK,
    WARN,
)
from modbot.values.log_entry import LogEntry
from modbot.values.settings_versions import SettingChange

_ONLY_TELLING = (LOG, SEND_NOTICE, SEND_ANSWER, TIANYU_FEEDBACK)


async def log_entry(
    tx: Transaction, communities: CommunityDirectory, community: str, entry: LogEntry
) -> None:
    """Queue it, if the community has a log room."""
    if communities.log_room(community):
        await tx.log_entries.add(community, [entry])


async def log_decision(
    tx: Transaction,
    communities: CommunityDirectory,
    case: Case,
    what: str,
    by: Remark,
    now: datetime,
) -> None:
    if not is_about_self_harm(case):
        await log_entry(
            tx, communities, case.community, LogEntry(what=what, at=now, case=case.id, by=by)
        )


async def log_settings(
    tx: Transaction,
    communities: CommunityDirectory,
    community: str,
    changes: Sequence[SettingChange],
    by: Remark,
    now: datetime,
) -> None:
    """One line for all that one edit has changed."""
    words = communities.scope(community).words
    detail = "; ".join(plain_text(change_line(change, words)) for change in changes)
    await log_entry(
        tx, communities, community, LogEntry(what="setting", at=now, by=by, detail=detail)
    )


async def log_jobs(
    tx: Transaction,
    communities: CommunityDirectory,
    batch: Sequence[DueJob],
    status: JobStatus,
    detail: str,
    now: datetime,
) -> None:
    """Log what a batch has done, now that it has ended so."""
    community = batch[0].case.community
    if communities.log_room(community):
        entries = [
            _entry(due, job, now, shadow="shadow" in (status, job.status))
            for due in batch
            if not is_about_self_harm(due.case)
            for job in _to_log(due, status, detail)
            if (job.kind.on_card and job.kind not in _ONLY_TELLING) or job.kind.deletes
        ]
        await tx.log_entries.add(community, entries)


def _to_log(due: DueJob, status: JobStatus, detail: str) -> list[Job]:
    kind = due.job.kind
    if kind is ESCALATE and due.case.status == "shadow":  # The only job of such a case that runs.
        return [job for job in due.case.jobs if job.status == "shadow"]
    if kind is LOCKDOWN:  # A raid has one for each newcomer. The one that closes the gate logs it.
        return []
    if kind.lifts and detail:  # The bot had nothing to lift.
        return []
    notices = due.case.jobs_of(SEND_NOTICE)
    if kind is WARN and any(each.id < due.job.id and each.status != "done" for each in notices):
        return []  # It only says in the room what could not be said in private.
    is_told_in_private = kind is WARN and status == "skipped"
    return [due.job] if status in ("done", "shadow") or is_told_in_private else []


def _entry(due: DueJob, job: Job, now: datetime, *, shadow: bool) -> LogEntry:
    case = due.case
    by = case.decided_by or case.made_by
    by_itself = job.kind.lifts and not (due.is_command or case.is_void or case.status == "passed")
    return LogEntry(
        what="delete" if job.kind.deletes else job.order.name,
        at=now,
        case=case.id,
        length=job.order.length,
        by=None if by_itself else by,
        rule="" if by or job.kind.lifts else case.rule,
        shadow=shadow,
    )
