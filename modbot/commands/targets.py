"""Whom a command is about: the member that it names, or that the message replied to shows."""

from functools import partial

from modbot.commands.arguments import opens_with_mention
from modbot.commands.context import CommandContext
from modbot.commands.replied_cards import members_named
from modbot.moderation.denied import Denied
from modbot.plugins.optional_methods import implements
from modbot.values.blank_message import blank_message
from modbot.values.cards import Verbatim
from modbot.values.chat import Community, Member, Message
from modbot.values.commands import Replied


def member_meant(context: CommandContext) -> Member:
    """Whom the arguments name, else whom the message replied to is about."""
    given = context.arguments.get("member")
    if (member := optional_member(context, given)) is None:
        raise context.usage()
    if given and opens_with_mention(context.text("reason"), context.invocation):
        raise Denied("deny.which_member")
    return member


def optional_member(context: CommandContext, given: str | None) -> Member | None:
    """The member with this id, or without one, whom the message replied to is about."""
    meant = _replied_members(context) if given is None else [_named_member(context, given)]
    others = [member for member in meant if member.id != context.invocation.bot]
    if meant and not others:
        raise Denied("deny.the_bot")
    if len(others) > 1:
        raise Denied("deny.which_member")
    return others[0] if others else None


async def community_and_member(context: CommandContext) -> tuple[str, Member]:
    """Where several are reviewed here, the one in which the member has been seen."""
    communities, member = await context.moderated_communities(), member_meant(context)
    if len(communities) > 1:
        standing = partial(context.operations.gate.standing, context.actor)
        communities = [x for x in communities if (await standing(x, member)).activity]
    if len(communities) != 1:
        raise Denied("deny.ambiguous")
    if _may_be_no_id(context, member.id) and not await _is_known(context, communities[0], member):
        raise Denied("deny.number", number=member.id)
    return communities[0], member


def message_about(context: CommandContext, community: str, member: Member) -> Message:
    """The message replied to, else a blank one in the room where the member should be told."""
    target, room = context.invocation.target, context.invocation.room
    if target and target.author.id == member.id and community == context.here:
        return target
    if room is None or community != context.here or community in context.reviewed_here:
        return context.operations.sanctions.outside_any_room(community, member, context.now)
    named = Community(id=community, name=context.communities.name(community))
    return blank_message(named, room, member, context.now)


async def _is_known(context: CommandContext, community: str, member: Member) -> bool:
    if (await context.operations.gate.standing(context.actor, community, member)).activity:
        return True
    if not implements(context.adapter, "restraints"):
        return False
    restraints = await context.adapter.restraints(community, member.id)
    return restraints.present or restraints.banned_until is not None


def _may_be_no_id(context: CommandContext, given: str) -> bool:
    """Whether a reply opens with a number that could be a time or a count: `/mute 3600`."""
    invocation = context.invocation
    if given != context.text("member") or given in invocation.names:
        return False
    if not (invocation.target or invocation.replied) or opens_with_mention(given, invocation):
        return False
    about = {case.member for case in context.replied_cases}
    return given not in about and not (invocation.target and invocation.target.author.id == given)


def _named_member(context: CommandContext, given: str) -> Member:
    names = context.invocation.names
    if given not in names and not (given.isascii() and given.removeprefix("-").isdigit()):
        raise Denied("deny.unknown_member", name=Verbatim(given[:40]))
    known = (member for member in _members_of_cases(context) if member.id == given)
    return next(known, None) or _member(given, names.get(given, ""))


def _replied_members(context: CommandContext) -> list[Member]:
    target, replied = context.invocation.target, context.invocation.replied or Replied()
    if target and not context.only_reviews:
        # A member answers for what they forward. A moderator forwards it as evidence.
        is_evidence = target.forwarded and target.author.is_moderator
        if not is_evidence:
            return [target.author]
    named = map(_member, members_named(replied.own_words, context.words))
    meant = [*named, *replied.members, *_members_of_cases(context)]
    if target and target.forwarded and not meant:
        raise Denied("deny.hidden_sender")
    return list({member.id: member for member in meant}.values())


def _members_of_cases(context: CommandContext) -> list[Member]:
    return [
        Member(id=x.member, name=x.evidence.member.name if x.evidence else "", kind=x.member_kind)
        for x in context.replied_cases
    ]


def _member(member_id: str, name: str = "") -> Member:
    return Member(id=member_id, name=name, kind="channel" if member_id.startswith("-") else "user")
