"""The checks of `modbot doctor`: the token, the intents, the servers and their review rooms."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Collection, Mapping, Sequence

import aiohttp
import discord

from modbot import Check, Clock, Command, Event, Host, Refused, SetupError, Unavailable
from modbot_adapters.discord import rights
from modbot_adapters.discord.audit import audit
from modbot_adapters.discord.errors import NOT_IN_SERVER, SERVER_DOWN
from modbot_adapters.discord.gateway import Gateway
from modbot_adapters.discord.login import allowed_intents, log_in, new_client
from modbot_adapters.discord.reach import check_channels, check_roles
from modbot_adapters.discord.servers import ServerWatcher
from modbot_adapters.discord.settings import DiscordSettings

_PLATFORM = "discord"
_GATEWAY_TIMEOUT = 30  # Seconds for the gateway to describe the servers.
_NO_GATEWAY = "Discord's gateway did not answer: check that the network lets WebSockets through."
_NO_AUDIT_LOG = (
    "What moderators do in Discord itself is missing from /history and the log room: "
    "give the bot's role View Audit Log under Server Settings > Roles."
)
_EXPOSED = (
    "Others than moderators can read it: deny them View Channel under Edit Channel > Permissions, "
    "or run /setup in a private channel."
)


class _CheckupHost(Host):
    """A `Host` that only notes alerts and the connection, and acts on no event."""

    commands: Sequence[Command] = ()

    def __init__(self) -> None:
        self.alerts: list[str] = []
        self.ready = asyncio.Event()

    def connected(self) -> None:
        self.ready.set()

    def alert(self, problem: str) -> None:
        self.alerts.append(problem)

    def dropped(self, cause: str, count: int = 1) -> None:
        pass

    async def handle(self, *events: Event) -> None:
        pass

    async def idle(self) -> None:
        pass


async def checkup(
    settings: DiscordSettings,
    shard: int,
    clock: Clock,
    review_rooms: Mapping[str, Sequence[str]],
    required: Collection[str],
    connector: aiohttp.BaseConnector,
) -> AsyncIterator[Check]:
    topic = "token"
    async with new_client(settings, shard, connector) as client:
        try:
            await log_in(client, settings)
            yield Check(_PLATFORM, topic, detail=str(client.user))
            yield Check(_PLATFORM, "invite", detail=_invite_url(client))
            topic = "intents"
            yield _intents(client)
            topic = "connection"
            await _load_servers(client, clock)
        except (SetupError, Refused) as error:
            yield Check(_PLATFORM, topic, "fail", str(error))
            return
        except Unavailable as error:
            yield Check(_PLATFORM, "connection", "fail", f"{error} Check the network and api_url.")
            return
        servers = {f"{_PLATFORM}:{guild.id}": guild for guild in client.guilds}
        if not servers and settings.shard_count == 1:
            yield Check(_PLATFORM, "servers", "warn", "The bot is in none yet: invite it to one.")
        for community in sorted(set(required) - set(servers)):
            yield Check(community, "presence", "fail", NOT_IN_SERVER)
        for community, guild in servers.items():
            if guild.unavailable:
                yield Check(community, "presence", "fail", f"{SERVER_DOWN} Try again later.")
                continue
            problem = rights.shortfall(guild)
            yield Check(community, "rights", "fail" if problem else "ok", problem or guild.name)
            yield check_channels(guild, community, review_rooms.get(community, ()))
            yield check_roles(guild, community)
            if rights.missing_for_log(guild):
                yield Check(community, "audit log", "warn", _NO_AUDIT_LOG)
            for room in review_rooms.get(community, ()):
                yield await _review_room(client, guild, community, room)


def _invite_url(client: discord.Client) -> str:
    query = f"scope=bot&permissions={rights.INVITED_WITH.value}&client_id={client.application_id}"
    return f"https://discord.com/oauth2/authorize?{query}"


def _intents(client: discord.Client) -> Check:
    assert client.application is not None
    host = _CheckupHost()
    allowed_intents(client.application, host)
    return Check(_PLATFORM, "intents", "fail" if host.alerts else "ok", " ".join(host.alerts))


async def _load_servers(client: discord.Client, clock: Clock) -> None:
    """Connect just long enough to cache the servers. A running bot's session is unaffected."""
    host = _CheckupHost()
    servers = ServerWatcher(client, host, clock)
    work = (
        Gateway(client, host, clock).listen(),
        servers.wait_for_unavailable(),
        host.ready.wait(),
    )
    tasks = [asyncio.create_task(each) for each in work]
    await asyncio.wait(tasks, timeout=_GATEWAY_TIMEOUT, return_when=asyncio.FIRST_COMPLETED)
    for task in tasks:
        task.cancel()
    await asyncio.wait(tasks)
    for task in tasks:
        with contextlib.suppress(asyncio.CancelledError):
            task.result()
    if not servers.ready:
        raise SetupError(" ".join([_NO_GATEWAY, *host.alerts]))


async def _review_room(
    client: discord.Client, guild: discord.Guild, community: str, room: str
) -> Check:
    try:
        found = await audit(client, guild, room)
        only_here = [name for name in found.missing if name not in rights.missing(guild)]
        allow = f"Allow the bot {', '.join(only_here)} under Edit Channel > Permissions."
        problems = ([allow] if only_here else []) + ([_EXPOSED] if found.exposed else [])
    except (Refused, Unavailable) as error:
        problems = [str(error)]
    return Check(community, f"review room {room}", "fail" if problems else "ok", " ".join(problems))
