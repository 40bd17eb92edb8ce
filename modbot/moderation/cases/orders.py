"""Turns a decision's orders into a case's jobs."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from modbot.policy.decide import severity
from modbot.store.store import Transaction
from modbot.values.cases import Case
from modbot.values.chat import Message
from modbot.values.decisions import Order
from modbot.values.job_kinds import DELETE, ESCALATE, PURGE, JobKind
from modbot.values.new_job import new_job


async def queue_orders(
    tx: Transaction,
    case: Case,
    orders: Sequence[Order],
    now: datetime,
    *,
    also_delete: Sequence[Message] = (),
    changed_message: str = "",
    is_new: bool = False,
) -> None:
    """Queue a job for each order. A deletion takes an album's parts, and `also_delete`.

    `changed_message` has just been seen again, so an earlier deletion of it did not work.
    `is_new` says that the case has just been added, and is as the store has it.
    """
    jobs = [new_job(order, case) for order in orders if order.kind is not DELETE]
    jobs.sort(key=lambda job: job.order.kind is PURGE)  # After the sanction, in the same lane.
    deletes = asks_for(orders, DELETE)
    if deletes or (case.has(DELETE) and not case.is_void):
        rooms = dict.fromkeys(await tx.albums.parts(case.subject) or [case.message], case.room)
        rooms |= {message.id: message.room.id for message in also_delete if deletes}
        handled = {
            job.target
            for job in case.jobs_of(DELETE)
            if job.status != "cancelled"
            if job.status == "due" or job.target != changed_message or not deletes
        }
        fresh = {part: room for part, room in rooms.items() if part and part not in handled}
        jobs[:0] = [new_job(DELETE, case, target=part, room=room) for part, room in fresh.items()]
    if case.status == "shadow":
        jobs = [replace(job, status="shadow") for job in jobs if job.order.kind is not ESCALATE]
        jobs += [] if case.jobs else [new_job(ESCALATE, case)]
    await (tx.jobs.add_to_new_case if is_new else tx.jobs.add)(case, jobs, now)


def asks_for(orders: Sequence[Order], kind: JobKind) -> bool:
    return any(order.kind is kind for order in orders)


def new_to(case: Case, orders: Sequence[Order]) -> list[Order]:
    """The orders that the case does not have yet. A sanction is new only if it is severer."""
    ordered = (job.order for job in case.jobs if job.status != "cancelled")
    worst = max(map(severity, ordered), default=severity(Order(DELETE.name)))
    return [
        order
        for order in orders
        if (severity(order) > worst if order.kind.imposes else not case.has(order.kind))
    ]
