"""`/warn`, `/mute`, `/kick`, `/ban` and their reversals. Each makes a case like any other."""

from datetime import timedelta
from functools import partial

from modbot.commands.context import CommandContext
from modbot.commands.declaration import LENGTH, MEMBER, REASON, ChatCommand, chat_command, required
from modbot.moderation.denied import Denied
from modbot.text.durations import parse_duration
from modbot.values.blank_message import blank_message
from modbot.values.chat import Community, Member, Message, Room
from modbot.values.commands import Parameter
from modbot.values.decisions import Order
from modbot.values.job_kinds import BAN, KICK, MUTE, UNBAN, UNMUTE, WARN, JobKind


def _command(kind: JobKind, *more: Parameter, usual_length: timedelta | None = None) -> ChatCommand:
    declare = chat_command(kind.name, required(MEMBER), *more, REASON)
    return declare(partial(_order, kind, usual_length))


async def _order(kind: JobKind, usual_length: timedelta | None, context: CommandContext) -> None:
    community = await context.moderated_community()
    order = Order(kind.name, _length(context) or usual_length)
    case = await context.operations.sanctions.order(
        context.actor,
        order,
        _message_about(context, community, context.member()),
        request_id=context.invocation.id,
        reason=context.text("reason"),
    )
    context.say("done.recorded", case=case.id)


def _length(context: CommandContext) -> timedelta | None:
    try:
        return parse_duration(length) if (length := context.text("length")) else None
    except ValueError:
        raise Denied("deny.length") from None


def _message_about(context: CommandContext, community: str, member: Member) -> Message:
    """The message replied to, else a blank one in the room where the member should be told."""
    target, room = context.invocation.target, context.invocation.room
    if target and target.author.id == member.id:
        return target
    if room is None or community in context.reviewed_here:
        room = Room(id="" if context.adapter.private_rooms else community.partition(":")[2])
    named = Community(id=community, name=context.communities.name(community))
    return blank_message(named, room, member, context.now)


warn = _command(WARN)
mute = _command(MUTE, LENGTH, usual_length=timedelta(hours=1))
unmute = _command(UNMUTE)
kick = _command(KICK)
ban = _command(BAN, LENGTH)
unban = _command(UNBAN)
