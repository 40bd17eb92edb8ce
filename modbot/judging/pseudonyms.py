"""Pseudonyms, which replace members' ids and names before a request leaves the machine."""

import hmac
import re
from dataclasses import replace

from modbot.values.provider_api import ImageRequest, Request, User

# How the platforms write a mention into a text.
_MENTIONED = re.compile(
    r"(?:(?<=<@)|(?<=<@!)|(?<=tg://user\?id=))\d+|(?<=(?<![\w.])@)[A-Za-z]\w{3,31}"
)


def pseudonymised(request: Request | ImageRequest, key: bytes) -> Request | ImageRequest:
    """Return the request with pseudonyms in place of ids, names and mentions.

    A member keeps one pseudonym, so that a service can still see a pattern.
    """

    def alias(member: str | None) -> str | None:
        digest = hmac.digest(key, f"member {member}".encode(errors="replace"), "sha256")
        return None if member is None else digest[:10].hex()

    user = request.user and User(
        user_id=alias(request.user.user_id),
        nickname=alias(request.user.user_id) if request.user.nickname else None,
        receiver_id=alias(request.user.receiver_id),
        room_id=request.user.room_id,
        send_time=request.user.send_time,
        level=request.user.level,
    )
    if isinstance(request, ImageRequest):
        return replace(request, user=user)
    content = _MENTIONED.sub(lambda found: alias(found[0]) or "", request.content)
    return replace(request, content=content, user=user, device=None, links=())
