"""Discord's permission arithmetic, kept apart from discord.py's so that each checks the other."""

BITS = {
    "kick_members": 1 << 1,
    "ban_members": 1 << 2,
    "administrator": 1 << 3,
    "view_audit_log": 1 << 7,
    "manage_guild": 1 << 5,
    "view_channel": 1 << 10,
    "send_messages": 1 << 11,
    "manage_messages": 1 << 13,
    "embed_links": 1 << 14,
    "read_message_history": 1 << 16,
    "connect": 1 << 20,
    "manage_threads": 1 << 34,
    "send_messages_in_threads": 1 << 38,
    "moderate_members": 1 << 40,
}

EVERYONE = ("view_channel", "send_messages", "send_messages_in_threads", "read_message_history")
MODERATION = (
    "manage_messages",
    "manage_threads",
    "moderate_members",
    "kick_members",
    "ban_members",
)


def bits(rights):
    return sum(BITS[right] for right in set(rights))


def holds(member, right, channel=None):
    server = member.server
    rights = set().union(server.everyone.rights, *(role.rights for role in member.roles))
    if member is server.owner or "administrator" in rights:
        return True
    if channel is not None:
        overwrites = (channel.parent if channel.is_thread else channel).overwrites
        for layer in ([server.everyone], member.roles, [member]):
            found = [overwrites[holder] for holder in layer if holder in overwrites]
            rights -= set().union(*(deny for _, deny in found))
            rights |= set().union(*(allow for allow, _ in found))
    return right in rights


def outranks(member, other):
    def rank(someone):
        return max((role.position for role in someone.roles), default=0)

    return other is not other.server.owner and rank(member) > rank(other)
