"""Channels, threads and the messages in them."""

from tests.standins.discord.people import Role, User
from tests.standins.discord.permissions import bits, holds

TEXT, PRIVATE, VOICE, CATEGORY, THREAD, PRIVATE_THREAD, FORUM = 0, 1, 2, 4, 11, 12, 15
EPHEMERAL = 1 << 6
OBFUSCATED = 1 << 17

_NEEDS_CONTENT_INTENT = ("embeds", "attachments", "components")


class Message:
    def __init__(self, channel, author, text, fields):
        self.channel = channel
        self.author = author
        self.text = text
        self.off_spec = fields.pop("off_spec", False)
        self.id = fields.pop("id", None) or channel.discord.new_id()
        self.fields = fields
        self.sent_at = channel.discord.clock.now()
        self.deleted = False
        self.pinged = set()

    @property
    def url(self):
        return f"https://discord.com/channels/{self.channel.server.id}/{self.channel.id}/{self.id}"

    @property
    def ephemeral(self):
        return bool(self.fields.get("flags", 0) & EPHEMERAL)

    @property
    def buttons(self):
        """Each button's `custom_id`, by its label."""
        rows = self.fields.get("components", ())
        return {x["label"]: x["custom_id"] for row in rows for x in row["components"]}

    def edit(self, text, **fields):
        self.text = text
        self.update(edited_timestamp=self.channel.discord.clock.now().isoformat(), **fields)

    def update(self, text=None, **fields):
        """Change it without marking it as edited, as a pin, a preview or a late response does."""
        self.text = self.text if text is None else text
        self.fields |= fields
        self.announce("MESSAGE_UPDATE")

    def announce(self, event="MESSAGE_CREATE"):
        """Send it over the gateway. A test calls this to deliver it a second time."""
        discord, server = self.channel.discord, self.channel.server
        payload = self.json()
        if not self.off_spec:
            discord.spec.check_object("MessageResponse", payload)
        if server is None:
            discord.dispatch(event, payload)
        elif holds(server.bot, "view_channel", self.channel):
            if member := server.members.get(self.author.id):
                payload["member"] = member.json(user=False)
            server.dispatch(event, payload)

    def snapshot(self):
        return {
            "type": 0,
            "content": self.text,
            "timestamp": self.sent_at.isoformat(),
            "edited_timestamp": None,
            "flags": 0,
            **{key: [] for key in ("mentions", "mention_roles", *_NEEDS_CONTENT_INTENT)},
            **self.fields,
        }

    def json(self):
        return {
            "id": self.id,
            "channel_id": self.channel.id,
            "author": self.author.json(),
            **dict.fromkeys(["pinned", "mention_everyone", "tts"], False),
            **self.snapshot(),
        }


def without_content(payload):
    """Return a message as a bot without the Message Content intent gets it."""
    blank = {"content": "", **{key: [] for key in _NEEDS_CONTENT_INTENT}}
    return {key: value for key, value in payload.items() if key != "poll"} | blank


class Channel:
    def __init__(self, discord, server, name, kind, parent=None, owner=None):
        self.discord = discord
        self.server = server
        self.id = discord.new_id()
        self.name = name
        self.kind = kind
        self.parent = parent
        self.owner = owner
        """Who opened a thread, or the user at the other end of a private channel."""
        self.overwrites = {}
        self.invited = [owner]
        """The members of a thread."""
        self.messages = {}
        self.created_at = discord.clock.now()
        self.bot_renames = []
        discord.channels[self.id] = self

    @property
    def is_thread(self):
        return self.kind in (THREAD, PRIVATE_THREAD)

    @property
    def posts(self):
        """What the bot has posted here."""
        own = (x for x in self.messages.values() if x.author is self.discord.user)
        return [message for message in own if "type" not in message.fields]

    def send(self, author, text, **fields):
        message = Message(self, author, text, fields)
        self.messages[message.id] = message
        message.announce()
        return message

    def webhook_says(self, text="", **fields):
        hook = User(self.discord, "hook", bot=True)
        return self.send(hook, text, webhook_id=hook.id, **fields)

    def thread(self, name, *, owner=None, announced=True, private=False):
        kind = PRIVATE_THREAD if private else THREAD
        thread = Channel(self.discord, self.server, name, kind, self, owner or self.server.owner)
        if announced:
            self.server.dispatch("THREAD_CREATE", {**thread.json(), "newly_created": True})
        return thread

    def rename(self, name, *, by):
        self.name = name
        self.server.dispatch("THREAD_UPDATE", self.json())
        self.send(by, name, type=4)

    def delete(self):
        self.server.dispatch("THREAD_DELETE" if self.is_thread else "CHANNEL_DELETE", self.json())
        del self.discord.channels[self.id]

    def overwrite(self, holder, *, allow=(), deny=()):
        """Set a role's or a member's permissions in this channel."""
        self.overwrites[holder] = (set(allow), set(deny))
        self.server.dispatch("CHANNEL_UPDATE", self.json())

    def json(self):
        base = {"id": self.id, "type": self.kind, "flags": 0}
        if self.kind == PRIVATE:
            return {**base, "recipients": [self.owner.json()]}
        base |= {
            "guild_id": self.server.id,
            "name": self.name,
            "parent_id": self.parent and self.parent.id,
            "last_message_id": next(reversed(self.messages), None),
        }
        if self.is_thread:
            return {
                **base,
                "owner_id": self.owner.id,
                **dict.fromkeys(["message_count", "total_message_sent"], len(self.messages)),
                "member_count": 1,
                "thread_metadata": {
                    "archived": False,
                    "create_timestamp": self.created_at.isoformat(),
                    "locked": False,
                    "auto_archive_duration": 1440,
                    "archive_timestamp": self.discord.clock.now().isoformat(),
                },
            }
        if self.kind == VOICE:
            base |= {"bitrate": 64000, "user_limit": 0}
        shown = self.overwrites
        if not holds(self.server.bot, "view_channel", self):
            base |= {"name": "___hidden___", "flags": OBFUSCATED, "last_message_id": None}
            shown = {self.server.everyone: ((), ["view_channel"])}
        overwrites = [
            {
                "id": holder.id,
                "type": 0 if isinstance(holder, Role) else 1,
                "allow": str(bits(allow)),
                "deny": str(bits(deny)),
            }
            for holder, (allow, deny) in shown.items()
        ]
        return {**base, "position": 0, "permission_overwrites": overwrites}
