"""`modbot cases`."""

import asyncio
import sys
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Any

from modbot.cli.database import opened_store, store_config
from modbot.cli.output import inert, print_json
from modbot.config.load import Config
from modbot.values.cases import Case


def list_cases(path: Path | None, *, as_json: bool) -> None:
    config = store_config(path)

    async def work() -> int:
        count = 0
        async for case in _every_case(config):
            count += 1
            if as_json:
                print_json(_as_object(case))
            else:
                print("\n".join(map(inert, _as_lines(case))))
        return count

    if not config.database.exists() or not asyncio.run(work()):
        print(f"There are no cases in {config.database}.", file=sys.stderr)


async def _every_case(config: Config) -> AsyncIterator[Case]:
    async with opened_store(config) as store:
        last = 0
        while page := await store.read(lambda records: records.cases.page(last)):  # noqa: B023
            for case in page:
                yield case
            last = page[-1].id


def _as_object(case: Case) -> dict[str, Any]:
    return {
        "id": case.id,
        "created_at": case.created_at.isoformat(),
        "community": case.community,
        "room": case.room,
        "member": case.member,
        "message": case.message,
        "label": case.label,
        "sub_label": case.sub_label,
        "suggestion": case.suggestion,
        "score": case.score,
        "source": case.source,
        "rule": case.rule,
        "policy": case.policy,
        "strikes": case.strikes,
        "status": case.status,
        "moderator": by.moderator if (by := case.made_by or case.decided_by) else None,
        "appeal": case.appeal.status if case.appeal else None,
        "feedback": case.feedback,
        "text": case.evidence.text if case.evidence else None,
        "actions": [
            {"name": job.order.name, "status": job.status, "detail": job.detail}
            for job in case.jobs
        ],
    }


def _as_lines(case: Case) -> list[str]:
    outcomes = dict.fromkeys(
        f"{job.order} {job.status}" + (f" ({job.detail})" if job.detail else "")
        for job in case.jobs
    )
    return [
        f"Case {case.id}  {case.created_at:%Y-%m-%d %H:%M} UTC  {case.status}  "
        f"{case.community}  member {case.member}",
        f"  rule {case.rule} ({case.label}), strikes {case.strikes}: {'; '.join(outcomes)}",
        f"  > {case.evidence.text}" if case.evidence else "  The text is no longer kept.",
    ]
