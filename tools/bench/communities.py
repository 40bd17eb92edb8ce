"""A Discord server and a Telegram group on the stand-ins, with the same methods for both."""

import contextlib
from pathlib import Path

from modbot.testing import SkippingClock
from tests.standins import specs
from tests.standins.discord.standin import Discord
from tests.standins.telegram.methods import ApiError
from tests.standins.telegram.server import TelegramStandin

_AGE = 400  # Days, of the accounts and their memberships.
_ALWAYS = 10_000


class DiscordServer:
    name = "Discord"
    has_idempotency_key = True
    actions = ("delete", "bulk_delete", "post", "edit_member", "unban")

    def __init__(self, standin, members):
        self.standin, self._server = standin, standin.server()
        self._rooms = [self._server.general, self._server.channel("games")]
        self.id, self.review = self._server.community, self._server.staff_room()
        self.members = [self._server.member(f"member{number}") for number in range(members)]

    def say(self, member, text, room=0):
        """Returns the message's id."""
        return member.say(text, self._rooms[room]).id

    def deleted(self):
        return {x.id for room in self._rooms for x in room.messages.values() if x.deleted}

    def warnings(self):
        return [post.text for room in self._rooms for post in room.posts]

    def cards(self):
        return [post.text for post in self.review.posts]

    def private_notices(self):
        return [post.text for member in self.members for post in member.dms]

    def muted(self):
        return {member.id for member in self.members if member.muted_until}

    def mute_calls(self):
        """The member and the end of each."""
        calls = self.standin.called("edit_member")
        return [(x.ids["user_id"], x.body["communication_disabled_until"]) for x in calls]

    def is_banned(self, member):
        return member.banned

    def fail_removals(self):
        """Fail each deletion and each lifting of a ban."""
        for name in ("delete", "bulk_delete", "unban"):
            self.standin.fail(name, 503, times=_ALWAYS)


class TelegramGroup:
    name = "Telegram"
    has_idempotency_key = False
    actions = ("deleteMessages", "sendMessage", "restrictChatMember", "unbanChatMember")

    def __init__(self, standin, members):
        self.standin, self._group = standin, standin.group()
        self.id, self.review = self._group.community, standin.group("Review")
        self.members = [self._group.member(f"Member{number}") for number in range(members)]
        standin.inboxes |= {member: [] for member in self.members}

    def say(self, member, text, room=0):
        return str(self._group.say(member, text)["message_id"])

    def deleted(self):
        return set(map(str, self._group.deleted))

    def warnings(self):
        return [post["text"] for post in self._group.posts]

    def cards(self):
        return [post["text"] for post in self.review.posts]

    def private_notices(self):
        return [post["text"] for inbox in self.standin.inboxes.values() for post in inbox]

    def muted(self):
        return {str(member.id) for member in self.members if self._group.muted_until(member)}

    def mute_calls(self):
        calls = self.standin.called("restrictChatMember")
        return [(str(x["user_id"]), x.get("until_date")) for x in calls]

    def is_banned(self, member):
        return bool(self._group.banned_until(member))

    def fail_removals(self):
        for method in ("deleteMessages", "unbanChatMember"):
            self.standin.fail(method, ApiError(502, "Bad Gateway"), times=_ALWAYS)


@contextlib.asynccontextmanager
async def communities(members):
    """Yields the server and the group, each with so many members of long standing."""
    specs.FOLDER = Path("/nonexistent")  # Checking each frame against the specs is far too slow.
    clock = SkippingClock()
    clock.skip(days=-_AGE)
    async with Discord(clock) as discord, TelegramStandin(clock) as telegram:
        both = DiscordServer(discord, members), TelegramGroup(telegram, members)
        clock.skip(days=_AGE)
        yield both


def config_for(both, policy):
    platforms = ", ".join(each.standin.config for each in both)
    rooms = {each.id: {"review_room": str(each.review.id)} for each in both}
    return f"platforms: {{{platforms}}}\ncommunities: {rooms}\n{policy}"
