"""A Discord server, with the bot installed and a channel to talk in."""

from tests.standins.discord.channels import CATEGORY, FORUM, TEXT, Channel
from tests.standins.discord.people import Member, Role, User
from tests.standins.discord.permissions import EVERYONE, MODERATION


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
        self.everyone = Role(self, self.id, "@everyone", EVERYONE, 0)
        self.roles = [self.everyone]
        self.bot_role = self.role("modbot", *MODERATION, position=10)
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

    def category(self, name):
        return self.channel(name, kind=CATEGORY)

    def forum(self, name, category=None):
        return self.channel(name, category, FORUM)

    def dispatch(self, event, payload):
        if self.available:
            self.discord.dispatch(event, {**payload, "guild_id": self.id})

    def json(self):
        channels = [x for x in self.discord.channels.values() if x.server is self]
        return {
            "id": self.id,
            "name": self.name,
            "owner_id": self.owner.id,
            "mfa_level": int(self.requires_two_factor),
            "member_count": len(self.members),
            "roles": [role.json() for role in self.roles],
            "channels": [x.json() for x in channels if not x.is_thread],
            "threads": [x.json() for x in channels if x.is_thread],
            # Without the presence intent, a bot is told only of itself.
            "members": [self.bot.json()],
        }
