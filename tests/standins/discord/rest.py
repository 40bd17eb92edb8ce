"""The REST endpoints, each with the checks that Discord makes."""

from datetime import datetime, timedelta

from tests.standins.discord.channels import CATEGORY, FORUM, PRIVATE, PRIVATE_THREAD, VOICE
from tests.standins.discord.content import check_message, pinged
from tests.standins.discord.limits import RateLimited
from tests.standins.discord.permissions import holds, outranks
from tests.standins.discord.routes import need, route


@route("GET", "/users/@me")
def get_self(discord, call):
    return {**discord.user.json(), "mfa_enabled": False, "locale": "en-US"}


@route("GET", "/users/{user_id}")
def get_user(discord, call):
    return need(discord.users.get(call.ids["user_id"]), 10013).json()


@route("GET", "/oauth2/applications/@me")
def get_application(discord, call):
    counts = ("guild", "user_install", "user_authorization")
    return {
        "id": discord.user.id,
        "name": "modbot",
        "description": "",
        "verify_key": "00",
        "flags": discord.application_flags,
        "flags_new": str(discord.application_flags),
        "owner": discord.operator.json(),
        "bot_public": False,
        "bot_require_code_grant": False,
        "explicit_content_filter": 0,
        "redirect_uris": [],
        "integration_types_config": {"0": {}, **({"1": {}} if discord.user_installs else {})},
        "eligible_oauth2_scopes": [],
        **dict.fromkeys(["icon", "type", "team"]),
        **dict.fromkeys(["interactions_endpoint_url", "role_connections_verification_url"]),
        **{f"approximate_{what}_count": 0 for what in counts},
    }


@route("GET", "/gateway/bot")
def get_gateway(discord, call):
    limit = {
        "total": 1000,
        "remaining": discord.gateway.sessions_left,
        "reset_after": 3_600_000,
        "max_concurrency": 1,
    }
    return {"url": discord.gateway_url, "shards": 1, "session_start_limit": limit}


@route("POST", "/users/@me/channels")
def open_dm(discord, call):
    now = discord.clock.now()
    discord.dms_opened.append(now)
    lately = sum(now - then < timedelta(minutes=1) for then in discord.dms_opened)
    need(lately <= discord.dms_a_minute, 40003)
    return discord.chat_with(need(discord.users.get(call.body["recipient_id"]), 10013)).json()


@route("GET", "/channels/{channel_id}")
def get_channel(discord, call):
    return _channel(discord, call).json()


@route("PATCH", "/channels/{channel_id}")
def edit_channel(discord, call):
    thread = _channel(discord, call)
    _need_right(thread.server, "manage_threads", thread)
    need(1 <= len(call.body["name"]) <= 100, 50035)
    now, window = discord.clock.now(), timedelta(minutes=10)
    if len(thread.bot_renames) >= 2 and now < (free := thread.bot_renames[-2] + window):
        raise RateLimited((free - now).total_seconds())
    thread.bot_renames.append(now)
    thread.rename(call.body["name"], by=discord.user)
    return thread.json()


@route("POST", "/channels/{channel_id}/messages")
def post(discord, call):
    channel, body = _channel(discord, call), call.body
    text, rows = check_message(body)
    need(len(str(body.get("nonce", ""))) <= 25, 50035)
    if channel.kind == PRIVATE:
        need(any(channel.owner.id in x.members for x in discord.servers.values()), 50278)
        need(channel.owner.accepts_dms, 50007)
    else:
        need(channel.kind not in (CATEGORY, FORUM), 50008)
        right = "send_messages_in_threads" if channel.is_thread else "send_messages"
        need(holds(channel.server.bot, right, channel), 50013)
    earlier = discord.nonces.get(body.get("nonce")) if body.get("enforce_nonce") else None
    if earlier and discord.clock.now() - earlier.sent_at < timedelta(minutes=3):
        return earlier.json()
    message = channel.send(discord.user, text, flags=body.get("flags", 0), components=rows)
    message.pinged = pinged(text, body.get("allowed_mentions"))
    if "nonce" in body:
        discord.nonces[body["nonce"]] = message
    if channel.kind == PRIVATE:
        channel.owner.dms.append(message)
    return message.json()


@route("GET", "/channels/{channel_id}/messages")
def get_history(discord, call):
    """The oldest that follow `after`, newest first, and without the authors' memberships."""
    channel, limit = _channel(discord, call), int(call.query.get("limit", 50))
    need(1 <= limit <= 100, 50035)
    need(channel.kind != VOICE or holds(channel.server.bot, "connect", channel), 50001)
    if not holds(channel.server.bot, "read_message_history", channel):
        return []
    after = int(call.query["after"])
    later = [x for x in channel.messages.values() if int(x.id) > after and not x.deleted]
    return [message.json() for message in reversed(later[:limit])]


@route("GET", "/channels/{channel_id}/messages/{message_id}")
def get_message(discord, call):
    channel = _channel(discord, call)
    need(holds(channel.server.bot, "read_message_history", channel), 50001)
    return _message(channel, call).json()


@route("PATCH", "/channels/{channel_id}/messages/{message_id}")
def edit(discord, call):
    message = _message(_channel(discord, call), call)
    need(message.author is discord.user, 50005)
    text, rows = check_message(call.body)
    message.edit(text, **({"components": rows} if "components" in call.body else {}))
    message.pinged = pinged(text, call.body.get("allowed_mentions"))
    return message.json()


@route("GET", "/channels/{channel_id}/thread-members")
def get_thread_members(discord, call):
    thread = _channel(discord, call)
    need(discord.members_intent, 50001)
    joined = {"id": thread.id, "join_timestamp": discord.clock.now().isoformat(), "flags": 0}
    return [{**joined, "user_id": member.id} for member in thread.invited]


@route("POST", "/channels/{channel_id}/messages/bulk-delete")
def bulk_delete(discord, call):
    channel, ids = _channel(discord, call), call.body["messages"]
    _need_right(channel.server, "manage_messages", channel)
    need(2 <= len(ids) == len(set(ids)) <= 100, 50035)
    oldest = discord.clock.now() - timedelta(days=14)
    need(all(discord.time_of(x) > oldest for x in ids), 50034)
    for message in filter(None, map(channel.messages.get, ids)):
        message.deleted = True
    channel.server.dispatch("MESSAGE_DELETE_BULK", {"ids": ids, "channel_id": channel.id})


@route("DELETE", "/channels/{channel_id}/messages/{message_id}")
def delete(discord, call):
    channel = _channel(discord, call)
    message = _message(channel, call)
    if message.author is not discord.user:
        _need_right(channel.server, "manage_messages", channel)
    message.deleted = True
    channel.server.dispatch("MESSAGE_DELETE", {"id": message.id, "channel_id": channel.id})


@route("GET", "/guilds/{guild_id}")
def get_server(discord, call):
    return _server(discord, call).summary()


@route("GET", "/guilds/{guild_id}/members/{user_id}")
def get_member(discord, call):
    return _member(discord, call).json()


@route("PATCH", "/guilds/{guild_id}/members/{user_id}")
def edit_member(discord, call):
    member = _member(discord, call)
    need(holds(member.server.bot, "moderate_members"), 50013)
    need(outranks(member.server.bot, member) and not holds(member, "administrator"), 50013)
    until = call.body["communication_disabled_until"]
    until = until and datetime.fromisoformat(until)
    need(not until or until <= discord.clock.now() + timedelta(days=28), 50035)
    member.server.bot.set_timeout(member, until)
    return member.json()


@route("DELETE", "/guilds/{guild_id}/members/{user_id}")
def kick(discord, call):
    member = _member(discord, call)
    _need_right(member.server, "kick_members")
    need(outranks(member.server.bot, member), 50013)
    member.server.bot.kick(member)


@route("GET", "/guilds/{guild_id}/bans/{user_id}")
def get_ban(discord, call):
    server = _server(discord, call)
    need(holds(server.bot, "ban_members"), 50013)
    return {"user": need(server.bans.get(call.ids["user_id"]), 10026).json(), "reason": None}


@route("PUT", "/guilds/{guild_id}/bans/{user_id}")
def ban(discord, call):
    server = _server(discord, call)
    user = need(discord.users.get(call.ids["user_id"]), 10013)
    _need_right(server, "ban_members")
    # discord.py puts this in the query, and the spec in the body.
    purge = int({**call.query, **call.body}.get("delete_message_seconds", 0))
    need(0 <= purge <= 604_800, 50035)
    if member := server.members.get(user.id):
        need(outranks(server.bot, member), 50013)
        member.leave()
    server.bans[user.id] = user
    server.audit("ban", server.bot, user)
    since = discord.clock.now() - timedelta(seconds=purge)
    for channel in (x for x in discord.channels.values() if x.server is server):
        for message in channel.messages.values():
            message.deleted |= message.author is user and message.sent_at > since


@route("DELETE", "/guilds/{guild_id}/bans/{user_id}")
def unban(discord, call):
    server = _server(discord, call)
    _need_right(server, "ban_members")
    server.audit("unban", server.bot, need(server.bans.pop(call.ids["user_id"], None), 10026))


def _server(discord, call):
    return need(discord.servers.get(call.ids["guild_id"]), 10004)


def _member(discord, call):
    return need(_server(discord, call).members.get(call.ids["user_id"]), 10007)


def _channel(discord, call):
    channel = need(discord.channels.get(call.ids["channel_id"]), 10003)
    need(channel.kind == PRIVATE or holds(channel.server.bot, "view_channel", channel), 50001)
    if channel.kind == PRIVATE_THREAD:
        bot = channel.server.bot
        need(bot in channel.invited or holds(bot, "manage_threads", channel), 50001)
    return channel


def _message(channel, call):
    message = channel.messages.get(call.ids["message_id"])
    need(message and not message.deleted, 10008)
    return message


def _need_right(server, right, channel=None):
    """Check one of the rights for which a server can demand two-factor authentication."""
    need(holds(server.bot, right, channel), 50013)
    need(not server.requires_two_factor, 60003)
