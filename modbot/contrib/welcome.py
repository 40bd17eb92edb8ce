"""The `welcome` plugin, which greets a newcomer who is past the gate."""

import contextlib

from pydantic import Field

from modbot import Admitted, Card, Context, Mention, OverLimit, Settings, on

_GREETINGS = {
    "en": "Welcome, {member}!",
    "ru": "Добро пожаловать, {member}!",
    "zh": "欢迎，{member}！",
}


class WelcomeSettings(Settings):
    """What the greeting says, and where."""

    text: str = Field("", max_length=1500)
    """Plain text, with `{member}` and `{community}`. By default, a short welcome."""
    room: str = Field("", coerce_numbers_to_str=True)
    """The id of the room to greet in. By default, the one where the platform shows joins."""


@on(Admitted, settings=WelcomeSettings)
async def welcome(event: Admitted, context: Context[WelcomeSettings]) -> None:
    """Greet a newcomer once they are past the gate, and never during a raid."""
    # Somebody who only comments under a channel's post has not joined.
    if event.in_raid or event.room.admits_outsiders:
        return
    if not (room := context.settings.room or event.room.id):
        context.alert(f"{context.community.id} has no room that shows joins, so set `room`.")
        return
    text = context.settings.text.strip() or _GREETINGS[context.language]
    lines = tuple(_line(line, event.mention, event.community.name) for line in text.splitlines())
    with contextlib.suppress(OverLimit):  # So many are waiting that this one would come too late.
        await context.post(room, Card(lines=lines), drop_in_raid=True)


def _line(template: str, mention: Mention, community: str) -> tuple[str | Mention, ...]:
    first, *rest = (x.replace("{community}", community) for x in template.split("{member}"))
    return first, *(span for part in rest for span in (mention, part))
