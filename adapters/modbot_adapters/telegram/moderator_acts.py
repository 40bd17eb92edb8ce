"""The reading of what an administrator did, from a change of somebody's membership."""

from datetime import datetime
from typing import Literal

from modbot import Moderated
from modbot_adapters.telegram.api_client import Json
from modbot_adapters.telegram.groups import ADMINS, is_present
from modbot_adapters.telegram.messages import community_of, time_of
from modbot_adapters.telegram.restrictions import Restriction, end_of
from modbot_adapters.telegram.senders import user_as_member

_Act = tuple[Literal["ban", "unban", "kick", "mute", "restrict", "unmute"], datetime | None]


def acts_in(change: Json, update: int, bot: int) -> list[Moderated]:
    """Nothing for what the bot or the member did, nor for a sanction that has run out."""
    old, new = change["old_chat_member"], change["new_chat_member"]
    if change["from"]["id"] in (bot, new["user"]["id"]):
        return []
    if 0 < old.get("until_date", 0) <= change["date"]:
        old = {"status": "member" if is_present(old) else "left"}
    return [
        Moderated(
            # Updates are numbered afresh after a week without any.
            id=f"{change['date']}-{update}-{act}",
            community=community_of(change["chat"]),
            act=act,
            member=user_as_member(new["user"], None),
            moderator=user_as_member(change["from"], None),
            at=time_of(change),
            until=until,
        )
        for act, until in _between(old, new)
    ]


def _between(old: Json, new: Json) -> list[_Act]:
    if new["status"] == "kicked":
        is_same = old["status"] == "kicked" and old["until_date"] == new["until_date"]
        return [] if is_same else [("ban", end_of(new["until_date"]))]
    acts: list[_Act] = [("unban", None)] if old["status"] == "kicked" else []
    before, after = Restriction.of(old), Restriction.of(new)
    if is_present(old) and not is_present(new):
        acts.append(("kick", None))
    elif before and not after and new["status"] not in ADMINS:
        acts.append(("unmute", None))
    if after and after != before:
        acts.append(("mute" if after.silences else "restrict", after.until))
    return acts
