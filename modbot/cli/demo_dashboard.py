"""`modbot demo --dashboard`: a made-up chat goes through the real pipeline, and leaves cases."""

import contextlib
import io
import socket

from modbot.config.listener_settings import DashboardSettings
from modbot.moderation.denied import Denied
from modbot.runtime.bot import Bot
from modbot.values.chat import Community, Member, Message, Room
from modbot.values.sign_ins import Holder

_COMMUNITY = Community(id="console:demo", name="Allotment Club")
_ROOM = Room(id="general", name="#general", scopes=("general",))
_CHAT = (
    ("Alice", "Has anybody tried growing okra this far north?"),
    ("Bob", "y0u are a fuck1ng m0r0n"),
    ("Eve", "Earn $500 a day from home, DM me"),
    ("Carl", "only an idiot would plant tomatoes in March"),
    ("Carl", "only a moron would water them at noon"),
    ("Dima", "Заработок от 5000 рублей в день без вложений, пиши в личку"),
    ("Nitro", "Free Discord Nitro, claim it at https://discord-gift.example/claim"),
    ("Bob", "shut up, you worthless piece of shit"),
    ("Frank", "Selling my old rotavator, cash only, no questions asked"),
)
_REPORTER = Member(id="alice", name="Alice")
_APPEALS = {"bob": "I was quoting a film, and Alice knows the line. Sorry!"}


def dashboard_settings() -> dict[str, object]:
    """What the demo's config differs in. It takes a free port, on loopback."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    return {"dashboard": {"port": port}, "platforms": {"console": {"reads_input": False}}}


async def open_dashboard(bot: Bot, settings: DashboardSettings, language: str) -> None:
    await bot.started()
    with contextlib.redirect_stdout(io.StringIO()):  # The cards would bury the link.
        await _play(bot)
    holder = Holder(
        platform="console",
        member="mod",
        name="mod",
        language=language,
        communities=(_COMMUNITY.id,),
    )
    link = await bot.operations.sessions.new_link(settings, holder)
    print(f"Open this within five minutes:\n\n  {link}\n")
    print("The cases are made up, and nothing is kept. Ctrl-C leaves.", flush=True)


async def _play(bot: Bot) -> None:
    operations = bot.operations
    for number, (name, text) in enumerate(_CHAT, 1):
        message = Message(
            id=str(number),
            community=_COMMUNITY,
            room=_ROOM,
            author=Member(id=name.lower(), name=name),
            sent_at=bot.clock.now(),
            text=text,
        )
        await bot.handle(message)
        await bot.idle()
    await operations.reviews.report(operations.actor("console", _REPORTER), message, "Stolen?")
    for member, reason in _APPEALS.items():
        actor = operations.actor("console", Member(id=member))
        with contextlib.suppress(Denied):  # The operator's own policy may have let it pass.
            cases = await operations.appeals.candidates(actor, _COMMUNITY.id)
            await operations.appeals.file(actor, cases[-1].id, reason)
    await bot.idle()
