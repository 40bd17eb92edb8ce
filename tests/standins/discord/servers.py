"""A Discord server, with the bot installed and a channel to talk in."""

from tests.standins.discord.channels import CATEGORY, FORUM, TEXT, Channel
from tests.standins.discord.people import Member, Role, User
from tests.standins.discord.permissions import EVERYONE, MODERATION, holds

_AUDITED = {"kick": 20, "ban": 22, "unban": 23, "update": 24, "delete": 72}
_UNSET = """icon description home_header splash discovery_splash banner application_id
    afk_channel_id widget_channel_id max_presences vanity_url_code
    rules_channel_id safety_alerts_channel_id public_updates_channel_id incidents_data"""
_ZERO = """system_channel_flags verification_level default_message_notifications nsfw_level
    explicit_content_filter max_members max_stage_video_channel_users max_video_channel_users
    premium_tier premium_subscription_count"""
_SETTINGS = {
    **dict.fromkeys(_UNSET.split()),
    **dict.fromkeys(_ZERO.split(), 0),
    **dict.fromkeys(["widget_enabled", "premium_progress_bar_enabled", "nsfw"], False),
    **{key: [] for key in ("features", "emojis", "stickers")},
    "region": "deprecated",
    "afk_timeout": 300,
    "preferred_locale": "en-US",
}


class Server:
    def __init__(self, discord, name):
        self.discord = discord
        self.id = discord.new_id()
        self.community = f"discord:{self.id}"
        self.name = name
        self.available = False
        self.requires_two_factor = False
        self.members = {}
        self.bans = {}
        self.audit_log = []
        self.system_channel = None
        self.everyone = Role(self, self.id, "@everyone", EVERYONE, 0)
        self.roles = [self.everyone]
        self.bot_role = self.role("modbot", *MODERATION, "view_audit_log", position=10)
        self.bot_role.bot = discord.user
        self.moderators = self.role("Moderators", *MODERATION, position=5)
        self.owner = self.member("owner")
        self.bot = self.member(discord.user, self.bot_role)
        self.general = self.channel("general")
        self.available = True

    def role(self, name, *rights, position=1):
        """Add a role. The bot's is at position 10."""
        role = Role(self, self.discord.new_id(), name, rights, position)
        self.roles.append(role)
        role.announce("GUILD_ROLE_CREATE")
        return role

    def member(self, who="alice", *roles, bot=False):
        """Add somebody who has been here all along. `who` is a name, or an existing `User`."""
        user = who if isinstance(who, User) else User(self.discord, who, bot=bot)
        self.members[user.id] = Member(self, user, roles)
        self.members[user.id].timeout = user.timeouts.pop(self.id, None)
        return self.members[user.id]

    def moderator(self, who="mod"):
        return self.member(who, self.moderators)

    def join(self, who="newcomer"):
        member = self.member(who)
        self.dispatch("GUILD_MEMBER_ADD", member.json())
        return member

    def channel(self, name, category=None, kind=TEXT):
        channel = Channel(self.discord, self, name, kind, category)
        self.dispatch("CHANNEL_CREATE", channel.json())
        return channel

    def staff_room(self, name="review"):
        """Add a channel that only moderators and the bot can see."""
        channel = self.channel(name)
        channel.overwrite(self.everyone, deny=["view_channel"])
        for role in (self.moderators, self.bot_role):
            channel.overwrite(role, allow=["view_channel"])
        return channel

    def greet_in(self, channel):
        self.system_channel = channel
        self.dispatch("GUILD_UPDATE", self.summary())

    def remove_bot(self):
        self.discord.dispatch("GUILD_DELETE", {"id": self.id})
        del self.discord.servers[self.id]
        self.available = False

    def category(self, name):
        return self.channel(name, kind=CATEGORY)

    def forum(self, name, category=None):
        return self.channel(name, category, FORUM)

    def audit(self, action, by, target, **fields):
        """Add an entry to the audit log. The bot hears of it only with View Audit Log."""
        entry = {"id": self.discord.new_id(), "action_type": _AUDITED[action]}
        self.audit_log.append(entry | {"user_id": by.id, "target_id": target.id} | fields)
        if holds(self.bot, "view_audit_log"):
            self.dispatch("GUILD_AUDIT_LOG_ENTRY_CREATE", self.audit_log[-1])

    def dispatch(self, event, payload):
        if self.available:
            self.discord.dispatch(event, {**payload, "guild_id": self.id})

    def summary(self):
        """Return the server as the REST API gives it."""
        return {
            **_SETTINGS,
            "id": self.id,
            "name": self.name,
            "owner_id": self.owner.id,
            "system_channel_id": self.system_channel and self.system_channel.id,
            "mfa_level": int(self.requires_two_factor),
            "roles": [role.json() for role in self.roles],
        }

    def json(self):
        channels = [x for x in self.discord.channels.values() if x.server is self]
        return {
            **self.summary(),
            "member_count": len(self.members),
            "channels": [x.json() for x in channels if not x.is_thread],
            "threads": [x.json() for x in channels if x.is_thread],
            # Without the presence intent, a bot is told only of itself.
            "members": [self.bot.json()],
        }
