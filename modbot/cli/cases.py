"""`modbot cases`."""

import asyncio
import csv
import re
import sys
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any, get_args

from modbot.cli.database import community_option, every_case, store_config
from modbot.cli.output import escape_controls, print_error, print_json
from modbot.errors import InputError
from modbot.store.cases import CaseFilter
from modbot.text.nearest_name import nearest_name
from modbot.values.cases import Case, CaseStatus

_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])")


def case_filter(
    community: str | None,
    member: str | None,
    status: str | None,
    since: datetime | None,
    until: datetime | None,
) -> CaseFilter:
    """Build the filter from the command's options. Both days are included, and are in UTC."""
    if status and status.lower() not in get_args(CaseStatus):
        raise InputError(
            f"--status: unknown status '{status}'; {nearest_name(status, get_args(CaseStatus))}"
        )
    return CaseFilter(
        community=community_option(community),
        member=member and member.rpartition(":")[2],
        status=status and status.lower(),
        since=since and since.replace(tzinfo=UTC),
        before=until and until.replace(tzinfo=UTC) + timedelta(days=until.date() < date.max),
    )


def list_cases(path: Path | None, chosen: CaseFilter, *, as_json: bool, as_csv: bool) -> None:
    if as_json and as_csv:
        raise InputError("Give --json or --csv, not both.")
    config, table = store_config(path), csv.writer(sys.stdout, lineterminator="\n")

    async def work() -> int:
        count = 0
        async for case in every_case(config, chosen):
            if as_json:
                print_json(_as_object(case))
            elif as_csv:
                fields = _as_object(case) | {"actions": _outcomes(case)}
                table.writerows([[*fields]] * (not count) + [[*map(_as_cell, fields.values())]])
            else:
                print("\n".join(map(escape_controls, _as_lines(case))))
            count += 1
        return count

    if not config.has_database or not asyncio.run(work()):
        print_error("There are no such cases.")


def _as_cell(value: Any) -> str | int:
    """Make a value safe for CSV.

    A spreadsheet runs a cell that starts like a formula, and may split cells at a semicolon.
    """
    if value is None or isinstance(value, int):
        return "" if value is None else value
    return _FORMULA.sub(r"\1'", escape_controls(value))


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


def _outcomes(case: Case) -> str:
    each = (f"{j.order} {j.status}" + (f" ({j.detail})" if j.detail else "") for j in case.jobs)
    return "; ".join(dict.fromkeys(each))


def _as_lines(case: Case) -> list[str]:
    return [
        f"Case {case.id}  {case.created_at:%Y-%m-%d %H:%M} UTC  {case.status}  "
        f"{case.community}  member {case.member}",
        f"  rule {case.rule} ({case.label}), strikes {case.strikes}: {_outcomes(case)}",
        f"  > {case.evidence.text}" if case.evidence else "  The text is no longer kept.",
    ]
