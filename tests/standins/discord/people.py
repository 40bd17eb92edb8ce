"""Users, their memberships and roles, and what a test can make them do."""

from tests.standins.discord.interactions import Caller
from tests.standins.discord.permissions import bits


class User(Caller):
    def __init__(self, discord, name, *, bot=False):
        self.discord = discord
        self.id = discord.new_id()
        self.name = name
        self.bot = bot
        self.accepts_dms = True
        self.dms = []
        self.timeouts = {}
        """For each server that they left: the timeout, which is still there on their return."""
        self.locale = "en-US"
        self.installed_bot = False
        """Whether they have added the bot to their own apps."""
        discord.users[self.id] = self

    @property
    def user(self):
        return self

    @property
    def home(self):
        return self.discord.chat_with(self)

    def say(self, text):
        """Write to the bot in private."""
        return self.home.send(self, text)

    def json(self):
        return {
            "id": self.id,
            "username": self.name,
            "global_name": None,
            "discriminator": "0",
            "avatar": None,
            "public_flags": 0,
            "flags": 0,
            "primary_guild": None,
            **({"bot": True} if self.bot else {}),
        }


class Role:
    def __init__(self, server, role_id, name, rights, position):
        self.server = server
        self.id = role_id
        self.name = name
        self.rights = set(rights)
        self.position = position
        self.bot = None
        """The bot whose own role this is."""

    def grant(self, *rights):
        self.rights |= set(rights)
        self.announce("GUILD_ROLE_UPDATE")

    def revoke(self, *rights):
        self.rights -= set(rights)
        self.announce("GUILD_ROLE_UPDATE")

    def announce(self, event):
        self.server.dispatch(event, {"role": self.json()})

    def json(self):
        return {
            "id": self.id,
            "name": self.name,
            "permissions": str(bits(self.rights)),
            "position": self.position,
            "color": 0,
            "colors": {"primary_color": 0, "secondary_color": None, "tertiary_color": None},
            **dict.fromkeys(["hoist", "mentionable"], False),
            "managed": bool(self.bot),
            **({"tags": {"bot_id": self.bot.id}} if self.bot else {}),
            "icon": None,
            "unicode_emoji": None,
            "flags": 0,
        }


class Member(Caller):
    def __init__(self, server, user, roles):
        self.server = server
        self.user = user
        self.id = user.id
        self.roles = list(roles)
        self.joined_at = server.discord.clock.now()
        self.timeout = None
        self.nick = None

    @property
    def home(self):
        return self.server.general

    @property
    def muted_until(self):
        ahead = self.timeout and self.timeout > self.server.discord.clock.now()
        return self.timeout if ahead else None

    @property
    def present(self):
        return self.id in self.server.members

    @property
    def banned(self):
        return self.id in self.server.bans

    @property
    def dms(self):
        """What the bot has sent them in private."""
        return self.user.dms

    def say(self, text="", channel=None, **fields):
        """Send a message. `fields` go into its JSON as they are: `embeds`, `poll`..."""
        return (channel or self.home).send(self.user, text, **fields)

    def reply(self, message, text):
        reference = {"type": 0, "channel_id": message.channel.id, "message_id": message.id}
        return self.say(
            text,
            message.channel,
            type=19,
            message_reference=reference,
            referenced_message=message.json(),
        )

    def react(self, message, emoji="👍", *, remove=False):
        reaction = {"user_id": self.id, "channel_id": message.channel.id, "message_id": message.id}
        reaction |= {"emoji": {"id": None, "name": emoji}, "burst": False, "type": 0}
        if remove:
            self.server.dispatch("MESSAGE_REACTION_REMOVE", reaction)
        else:
            self.server.dispatch("MESSAGE_REACTION_ADD", reaction | {"member": self.json()})

    def forward(self, message, channel=None):
        return self.say("", channel, message_snapshots=[{"message": message.snapshot()}])

    def open_post(self, forum, title, text):
        """Start a forum post, and return its first message."""
        post = forum.thread(title, owner=self)
        return self.say(text, post, id=post.id)

    def rename(self, thread, name):
        thread.rename(name, by=self.user)

    def use_app(self, text="", channel=None, *, app=None, name="pocket-app", **fields):
        """Have an app answer their command: the installed bot `app`, or else one of their own."""
        discord = self.server.discord
        author = app.user if app else User(discord, name, bot=True)
        owners = {"0": self.server.id} if app else {"1": self.id}
        metadata = {"id": discord.new_id(), "type": 2, "user": self.user.json()}
        response = {
            "type": 20,
            "webhook_id": author.id,
            "application_id": author.id,
            "interaction_metadata": {**metadata, "authorizing_integration_owners": owners},
        }
        return (channel or self.home).send(author, text, **response | fields)

    def set_roles(self, *roles):
        self.roles = list(roles)
        self.server.dispatch("GUILD_MEMBER_UPDATE", self.json())

    def set_nick(self, nick):
        assert nick is None or 1 <= len(nick) <= 32, "Discord refuses such a nickname"
        self.nick = nick
        self.server.dispatch("GUILD_MEMBER_UPDATE", self.json())

    def time_out(self, until):
        self.timeout = until
        self.server.dispatch("GUILD_MEMBER_UPDATE", self.json())

    def ban(self, member, **fields):
        if member.present:
            member.leave()
        self.server.bans[member.id] = member.user
        self.server.audit("ban", self, member, **fields)

    def unban(self, member):
        del self.server.bans[member.id]
        self.server.audit("unban", self, member)

    def kick(self, member):
        member.leave()
        self.server.audit("kick", self, member)

    def set_timeout(self, member, until):
        ends = {"old_value": member.timeout, "new_value": until}
        change = {key: end.isoformat() for key, end in ends.items() if end}
        member.time_out(until)
        changes = [{"key": "communication_disabled_until", **change}]
        self.server.audit("update", self, member, changes=changes)

    def delete(self, message):
        """Further deletions of an author's messages there only raise the first entry's count."""
        message.deleted, room = True, message.channel.id
        self.server.dispatch("MESSAGE_DELETE", {"id": message.id, "channel_id": room})
        for entry in self.server.audit_log[-1:]:
            options = entry.get("options", {})
            same = (entry["user_id"], entry["target_id"], options.get("channel_id"))
            if same == (self.id, message.author.id, room):
                options["count"] = str(int(options["count"]) + 1)
                return
        self.server.audit(
            "delete", self, message.author, options={"channel_id": room, "count": "1"}
        )

    def leave(self):
        del self.server.members[self.id]
        self.user.timeouts[self.server.id] = self.timeout
        self.server.dispatch("GUILD_MEMBER_REMOVE", {"user": self.user.json()})

    def json(self, *, user=True):
        return {
            **({"user": self.user.json()} if user else {}),
            "roles": [role.id for role in self.roles],
            "joined_at": self.joined_at.isoformat(),
            "communication_disabled_until": self.timeout and self.timeout.isoformat(),
            "nick": self.nick,
            **dict.fromkeys(["avatar", "banner", "premium_since"]),
            **dict.fromkeys(["pending", "mute", "deaf"], False),
            "flags": 0,
        }
