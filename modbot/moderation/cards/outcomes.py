"""The lines of a case's card that say what became of its actions."""

from collections.abc import Iterable, Iterator, Sequence

from modbot.config.locales.catalogue import Catalogue, joined
from modbot.moderation.cards.log import what_was_done
from modbot.values.cards import Line
from modbot.values.cases import Case, Job
from modbot.values.decisions import Order
from modbot.values.job_kinds import (
    DELETE,
    LOG,
    PURGE,
    PURGE_DELETE,
    RESTORE_TEXT,
    SEND_ANSWER,
    SEND_NOTICE,
    TIANYU_FEEDBACK,
    WARN,
)

_PRIVATE = (SEND_NOTICE, SEND_ANSWER)
_NOT_WORTH_TELLING = (LOG, TIANYU_FEEDBACK, *_PRIVATE)


def action_name(order: Order, words: Catalogue) -> str:
    name = words.text_or(f"action.{order.name}", order.name)
    return f"{name} {words.duration(order.length)}" if order.length else name


def acts_in_words(orders: Iterable[Order], words: Catalogue) -> str:
    """Such as "message deleted, warned"."""
    acts = dict.fromkeys(what_was_done(order.name, order.length, words) for order in orders)
    return words.text("found.comma").join(acts)


def outcome_lines(case: Case, words: Catalogue, *, in_full: bool) -> Iterator[Line]:
    ended = [job for job in case.jobs if job.status != "due" and job.kind.on_card]
    keys = (key for job in ended for key in (f"action.{job.order.name}", f"job.{job.status}"))
    if not (in_full or words.is_overridden("card.action", *keys)):
        yield from dict.fromkeys(_in_plain_words(case, ended, words))
    elif ended:
        yield ("; ".join(dict.fromkeys(_with_status(job, words) for job in ended)),)
    if case.did(PURGE):
        yield from _purged(case, words)


def _with_status(job: Job, words: Catalogue) -> str:
    action, status = action_name(job.order, words), words.text(f"job.{job.status}")
    told = words.text("card.action", action=action, status=status)
    return f"{told} ({words.cause(job.detail)})" if job.detail else told


def _in_plain_words(case: Case, ended: Sequence[Job], words: Catalogue) -> Iterator[Line]:
    acts = [job for job in ended if job.kind not in _NOT_WORTH_TELLING]
    if case.provisional and not case.strikes:  # Its notice only said that it is being checked.
        acts = [job for job in acts if job.kind is not WARN]
    # A warning is skipped where it is given in private.
    done = [x for x in acts if x.status == "done" or (x.kind is WARN and x.status == "skipped")]
    said_above = (DELETE, RESTORE_TEXT) if case.provisional else ()
    if orders := [job.order for job in done if job.kind not in said_above]:
        yield words.line("card.done", actions=acts_in_words(orders, words))
    yield from ((words.cause(job.detail),) for job in done if job.detail and not job.kind.lifts)
    if orders := [job.order for job in acts if job.status == "shadow"]:
        yield words.line("card.in_shadow", actions=acts_in_words(orders, words))
    for job in acts:
        if job.status in ("failed", "skipped") and job not in done:
            action = action_name(job.order, words)
            yield joined(words.text(f"card.{job.status}", action=action), words.cause(job.detail))
    if any(job.kind in _PRIVATE and job.status == "failed" for job in ended):
        yield words.line("card.not_told")


def _purged(case: Case, words: Catalogue) -> Iterator[Line]:
    deletions = {(job.room, job.target): job for job in case.jobs_of(DELETE, PURGE_DELETE)}.values()
    deleted = sum(job.status == "done" for job in deletions)
    yield words.line("purge.deleted", count=deleted, total=len(deletions))
    if causes := [job.detail for job in deletions if job.status == "failed"]:
        yield words.line("purge.failed", count=len(causes), cause=causes[-1])
