"""The checks of `modbot doctor`: the token, the groups and their review rooms.

They never ask for updates, which would take them from a running bot.
"""

from collections.abc import AsyncIterator, Collection, Mapping, Sequence

from modbot import Check, Refused, Unavailable
from modbot_adapters.telegram import errors
from modbot_adapters.telegram.api_client import ApiClient
from modbot_adapters.telegram.files import FileDownloader
from modbot_adapters.telegram.groups import fetch_admins, holds, lacks
from modbot_adapters.telegram.ids import PLATFORM, chat_of, place_of
from modbot_adapters.telegram.rights import audit_room
from modbot_adapters.telegram.settings import WebhookSettings

_CLOSED_GENERAL = (
    "If General is closed, the gate cannot ask newcomers and lets them in: give the bot the "
    '"Manage topics" right (can_manage_topics), or set challenge.room to an open topic.'
)
_EXPOSED = (
    "Others than moderators can read it: make it a private group of moderators only, "
    "or send /setup in one."
)


async def checkup(
    api: ApiClient,
    files: FileDownloader,
    own_hook: WebhookSettings | None,
    review_rooms: Mapping[str, Sequence[str]],
    required: Collection[str],
) -> AsyncIterator[Check]:
    try:
        name = await api.own_username()
    except (errors.Misconfigured, Refused) as error:
        yield Check(PLATFORM, "token", "fail", str(error))
        return
    except Unavailable as error:
        yield Check(PLATFORM, "connection", "fail", f"{error} Check the network and api_url.")
        return
    yield Check(PLATFORM, "token", detail=f"@{name}")
    # This form of the link has the app ask for a group, and offer these rights.
    rights = "delete_messages+restrict_members+invite_users"
    yield Check(PLATFORM, "invite", detail=f"https://t.me/{name}?startgroup&admin={rights}")
    yield await _webhook(api, own_hook)
    if problem := await files.problem():
        yield Check(PLATFORM, "files", "warn", problem)
    if not review_rooms:
        unknown = "None is known yet: list one under `communities`, or add the running bot to one."
        yield Check(PLATFORM, "groups", "warn", unknown)
    for community, rooms in review_rooms.items():
        try:
            yield await _rights(api, community)
        except (Refused, Unavailable) as error:
            has_left = str(error) == errors.NOT_IN_CHAT and community not in required
            yield Check(community, "presence", "warn" if has_left else "fail", str(error))
            continue
        for room in rooms:
            yield await _review_room(api, community, room)


async def _webhook(api: ApiClient, own: WebhookSettings | None) -> Check:
    try:
        info = await api.fetch("getWebhookInfo")
    except (Refused, Unavailable) as error:
        return Check(PLATFORM, "webhook", "warn", f"It could not be looked up. {error}")
    if (
        own
        and info["url"] == own.url
        and info.get("last_error_message")
        and info["pending_update_count"]
    ):
        fix = "Telegram cannot deliver to it: start the bot, and check the proxy and certificate."
        return Check(PLATFORM, "webhook", "fail", fix)
    if own:
        return Check(PLATFORM, "webhook", detail="the bot sets it when it starts")
    if info["url"]:
        return Check(PLATFORM, "webhook", "fail", errors.WEBHOOK_SET)
    return Check(PLATFORM, "webhook", detail="none is set")


async def _rights(api: ApiClient, community: str) -> Check:
    chat = chat_of(community)
    admins = await fetch_admins(api, chat)
    if missing := lacks(admins.get(await api.own_id())):
        rights = " and ".join(f'"{name}"' for name in missing)
        return Check(community, "rights", "fail", f"Make the bot an administrator with {rights}.")
    details = await api.fetch_in(chat, "getChat")
    if details["type"] == "group":
        return Check(community, "rights", "warn", errors.BASIC_GROUP)
    # The Bot API does not say whether a topic is closed.
    if details.get("is_forum") and not holds(admins[await api.own_id()], "can_manage_topics"):
        return Check(community, "rights", "warn", _CLOSED_GENERAL)
    return Check(community, "rights", detail=details.get("title", ""))


async def _review_room(api: ApiClient, community: str, room: str) -> Check:
    try:
        audit = await audit_room(api, chat_of(community), place_of(room)[0])
        problems = [errors.NEEDS_SEND] if "Send messages" in audit.missing else []
        problems += [_EXPOSED] if audit.exposed else []
    except (Refused, Unavailable) as error:
        problems = [str(error)]
    return Check(community, f"review room {room}", "fail" if problems else "ok", " ".join(problems))
