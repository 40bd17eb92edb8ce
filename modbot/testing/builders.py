"""Members and messages with everything filled in that a test does not care about."""

import itertools
from typing import Any

from modbot.clock import Clock
from modbot.values.chat import Community, Member, Message, Room

COMMUNITY = Community(id="memory:test", name="Test")

_ids = itertools.count(1)


def member(name: str = "ann", **fields: Any) -> Member:
    """A member whose id is their name. `fields` are those of `Member`."""
    return Member(**{"id": name, "name": name, **fields})


def message(
    text: str = "", *, author: Member | str = "ann", room: Room | str = "general", **fields: Any
) -> Message:
    """A message with a new id, sent now. `fields` are those of `Message`."""
    usual: dict[str, Any] = {
        "id": str(next(_ids)),
        "community": COMMUNITY,
        "sent_at": Clock().now(),
    }
    return Message(
        text=text,
        author=member(author) if isinstance(author, str) else author,
        room=room_named(room),
        **(usual | fields),
    )


def room_named(room: Room | str) -> Room:
    return Room(id=room, name=room, scopes=(room,)) if isinstance(room, str) else room
