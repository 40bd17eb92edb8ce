"""What Discord makes of a message that the bot sends."""

import re
from itertools import count

from tests.standins.discord.routes import need


def check_message(body):
    """Return a message's text, and its rows of buttons as Discord numbers them."""
    text, rows = body.get("content") or "", body.get("components") or []
    need(text.strip(), 50006)
    need(len(text) <= 2000 and len(rows) <= 5, 50035)
    need(all(1 <= len(row["components"]) <= 5 for row in rows), 50035)
    buttons = [button for row in rows for button in row["components"]]
    need(len({x["custom_id"] for x in buttons}) == len(buttons), 50035)
    need(
        all(1 <= len(x["custom_id"]) <= 100 and 1 <= len(x["label"]) <= 80 for x in buttons), 50035
    )
    ids = count(1)
    return text, [
        {**row, "id": next(ids), "components": [{**x, "id": next(ids)} for x in row["components"]]}
        for row in rows
    ]


def pinged(text, allowed):
    allowed = {"parse": ["users", "roles", "everyone"]} if allowed is None else allowed
    patterns = {"users": r"<@!?(\d+)>", "roles": r"<@&(\d+)>", "everyone": r"@(everyone|here)"}
    return {
        target
        for kind, pattern in patterns.items()
        for target in re.findall(pattern, text)
        if kind in allowed.get("parse", ()) or target in allowed.get(kind, ())
    }
