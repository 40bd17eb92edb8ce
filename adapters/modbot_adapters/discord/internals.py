"""The adapter's only use of what discord.py does not document.

Any release of the library may change these names. tests/adapters/discord/test_internals.py reads
this file, and lists those that the installed release lacks.
"""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

import aiohttp
import discord
import yarl

Payload = Mapping[str, Any]
"""An object in Discord's JSON."""


def set_api_url(url: str) -> None:
    """Aim every client in the process at one API. The library has no setting for the address."""
    discord.http.Route.BASE = url


def silence_voice_warnings() -> None:
    """Skip the warnings that voice support is not installed, which no option turns off."""
    discord.VoiceClient.warn_nacl = discord.VoiceClient.warn_dave = False


def set_intents(client: discord.Client, intents: discord.Intents) -> None:
    """Set the next session's intents.

    A client takes them only when it is built, but which are allowed is known only after login.
    """
    client._connection._intents = intents


def replace_parser(client: discord.Client, event: str, parse: Callable[[Payload], None]) -> None:
    """Take a gateway event as JSON.

    The public events carry models, which cost time and drop what the library does not know.
    """
    client._connection.parsers[event] = parse


def after_parser(client: discord.Client, event: str, watch: Callable[[Payload], None]) -> None:
    """See a gateway event as soon as it is cached. At a start, public events come 2 s late."""
    parse = client._connection.parsers[event]

    def parse_and_watch(payload: Payload) -> None:
        parse(payload)
        watch(payload)

    replace_parser(client, event, parse_and_watch)


def cancel_ready_task(client: discord.Client) -> None:
    """Stop the library's wait for servers, which `Client.close` leaves running."""
    if task := client._connection._ready_task:
        task.cancel()


def release_global_limit(client: discord.Client) -> None:
    """Unblock all calls after one was cancelled during a global rate limit.

    The library would keep them waiting forever, and offers no reset.
    """
    if client.http._global_over:
        client.http._global_over.set()


def cache_thread(guild: discord.Guild, thread: discord.Thread) -> None:
    """Cache a fetched thread. `fetch_channel` does not, so each message would cost a call."""
    guild._add_thread(thread)


def build_member(guild: discord.Guild, membership: Any) -> discord.Member:
    """Make a member of an event's JSON. The public way to get one is a call to Discord."""
    return discord.Member(data=membership, guild=guild, state=guild._state)


def allowed_by_overwrites(channel: discord.abc.GuildChannel) -> int:
    """Return the permission bits that a channel grants to anybody.

    The public `overwrites` builds several objects for each entry, too slowly for every message.
    """
    allowed = 0
    for overwrite in channel._overwrites:
        allowed |= overwrite.allow
    return allowed


class GatewaySocket:
    """A client's WebSocket to the gateway, and the session that it could resume.

    The public `Client.connect` reconnects without a pause, ignores the daily limit on sessions,
    and cannot be told the gateway's address.
    """

    def __init__(self, client: discord.Client) -> None:
        self._client = client
        self._resumable: discord.gateway.DiscordWebSocket | None = None

    @property
    def can_resume(self) -> bool:
        socket = self._resumable
        return bool(socket and socket.session_id)

    def discard_session(self) -> None:
        self._resumable = None

    async def open(self, new_session_at: yarl.URL | None) -> None:
        """Start a session at an address, or resume the last one if none is given."""
        client, socket = self._client, self._resumable
        if socket and new_session_at is None:
            opening = discord.gateway.DiscordWebSocket.from_client(
                client,
                gateway=socket.gateway,
                shard_id=client.shard_id,
                resume=True,
                session=socket.session_id,
                sequence=socket.sequence,
            )
        else:
            # `initial` turns off the library's own pause, which is not on the bot's clock.
            opening = discord.gateway.DiscordWebSocket.from_client(
                client, gateway=new_session_at, shard_id=client.shard_id, initial=True
            )
        self._resumable = client.ws = await opening

    async def read_events(self) -> None:
        """Feed events to the client's parsers, until an error ends the connection."""
        socket = self._client.ws
        while True:
            await socket.poll_event()

    @contextlib.contextmanager
    def until_reconnect(self) -> Iterator[None]:
        """End the block quietly when the library asks for a new connection."""
        try:
            yield
        except discord.gateway.ReconnectWebSocket as request:
            if not request.resume:
                self.discard_session()

    async def close(self) -> None:
        socket = self._client.ws
        if socket is not None:
            await socket.close()


async def get_gateway(client: discord.Client) -> Payload:
    """Ask for the gateway's address and the sessions left. Only a sharded client does publicly."""
    answer: Payload = await client.http.request(discord.http.Route("GET", "/gateway/bot"))
    return answer


async def get_member(client: discord.Client, server: int, user: int | str) -> Payload:
    """Fetch a member as JSON, like those in events. `fetch_member` gives only a model."""
    return await client.http.get_member(server, user)


async def get_message(client: discord.Client, channel_id: int, message: str) -> Payload:
    """Fetch a message as JSON. `fetch_message` drops content that the library does not know."""
    return await client.http.get_message(channel_id, message)


async def get_messages(
    client: discord.Client, channel_id: int, limit: int, *, after: int
) -> Sequence[Payload]:
    """Fetch a page of messages as JSON. `history` drops content that the library does not know."""
    return await client.http.logs_from(channel_id, limit, after=after)


async def open_private_channel(client: discord.Client, user: str) -> Payload:
    """Open a direct chat. `create_dm` sends the id as a number, but Discord specifies a string."""
    return await client.http.start_private_message(user)


async def send_message(client: discord.Client, room: str, body: dict[str, Any]) -> Payload:
    """Post JSON. The public `send` takes buttons only as a `View`, which the library then keeps."""
    params = discord.http.MultipartParameters(payload=body, multipart=None, files=None)
    return await client.http.send_message(room, params=params)


async def edit_message(
    client: discord.Client, room: str, message: str, body: dict[str, Any]
) -> None:
    """Replace a message with JSON. The public `edit` of an unfetched message takes no flags."""
    params = discord.http.MultipartParameters(payload=body, multipart=None, files=None)
    await client.http.edit_message(room, message, params=params)


async def delete_message(client: discord.Client, room: str, message: str, reason: str) -> None:
    """Delete a message. The public `delete` takes no reason for the audit log."""
    await client.http.delete_message(room, message, reason=reason)


async def delete_messages(
    client: discord.Client, room: str, messages: Sequence[str], reason: str
) -> None:
    """Delete in bulk. The public way needs the channel, and an archived thread is not cached."""
    await client.http.delete_messages(room, [*messages], reason=reason)


async def rename_channel(client: discord.Client, room: str, name: str, reason: str) -> None:
    """Rename a channel. The public way needs the channel, and an archived thread is not cached."""
    await client.http.edit_channel(room, name=name, reason=reason)


async def set_timeout(
    client: discord.Client, server: int, user: str, end: datetime | None, reason: str
) -> None:
    """Set or clear a timeout. `Member.timeout` needs the member, which costs one more call."""
    until = end.isoformat() if end else None
    await client.http.edit_member(server, user, communication_disabled_until=until, reason=reason)


async def set_commands(client: discord.Client, application: int, commands: Any) -> None:
    """Register commands from JSON. `CommandTree` derives them from functions' signatures."""
    await client.http.bulk_upsert_global_commands(application, commands)


def user_agent(client: discord.Client) -> str:
    """Return the User-Agent that Discord demands, which the library does not publish."""
    return client.http.user_agent


async def call_webhook(
    session: aiohttp.ClientSession,
    method: str,
    path: str,
    parameters: Payload,
    body: dict[str, Any],
) -> None:
    """Answer an interaction with JSON. The public ways need an `Interaction` model, and `View`s.

    This is the library's webhook client. Its main one would wait behind the bot's rate limits,
    which do not apply to interactions, and would log the interaction's token.
    """
    route = discord.http.Route(method, path, **parameters)
    webhooks = discord.webhook.async_.async_context.get()
    await webhooks.request(route, session, payload=body)
