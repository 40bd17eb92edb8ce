"""The checks of how much of a server the bot can moderate: its channels, and its roles."""

from collections.abc import Collection, Sequence

import discord

from modbot import Check
from modbot_adapters.discord.rights import role_moderates

_MOST_NAMED = 10


def check_channels(guild: discord.Guild, community: str, review_rooms: Collection[str]) -> Check:
    """Hidden channels are only counted, since Discord does not tell a bot their names."""
    held = {
        channel: channel.permissions_for(guild.me)
        for channel in guild.channels
        if not isinstance(channel, discord.CategoryChannel) and str(channel.id) not in review_rooms
    }
    seen = [channel for channel in held if held[channel].view_channel]
    problems = []
    if hidden := len(held) - len(seen):
        problems.append(
            f"{hidden} of {len(held)} channels are hidden from the bot, and not moderated: "
            "give it a role that sees them, or allow it View Channel in each."
        )
    voice = [x for x in seen if isinstance(x, discord.VoiceChannel | discord.StageChannel)]
    for right, name, channels, loss in (
        ("manage_messages", "Manage Messages", seen, "delete"),
        ("read_message_history", "Read Message History", seen, "catch up after downtime"),
        ("connect", "Connect", voice, "read the voice chat's history"),
    ):
        # What the bot's role lacks everywhere has a check of its own.
        if right != "connect" and not getattr(guild.me.guild_permissions, right):
            continue
        if denied := [f"#{x.name}" for x in channels if not getattr(held[x], right)]:
            problems.append(f"The bot cannot {loss} in {_listed(denied)}: allow it {name} there.")
    if not problems:
        return Check(community, "channels", detail=f"The bot sees all {len(held)}.")
    return Check(community, "channels", "warn" if seen else "fail", " ".join(problems))


def check_roles(guild: discord.Guild, community: str) -> Check:
    """Moderators' roles may well be above the bot's. Any other shields ordinary members."""
    own = guild.me.top_role
    above = [x for x in reversed(guild.roles) if x >= own and not x.is_bot_managed()]
    if not above:
        return Check(community, "roles", detail="The bot's role is above every member's.")
    above.sort(key=role_moderates)
    detail = f"The bot cannot mute, kick or ban members of {_listed([x.name for x in above])}"
    if all(map(role_moderates, above)):
        return Check(community, "roles", detail=f"{detail}, who moderate.")
    fix = "drag its role above theirs under Server Settings > Roles."
    return Check(community, "roles", "warn", f"{detail}: {fix}")


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
