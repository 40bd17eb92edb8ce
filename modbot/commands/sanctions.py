"""`/warn`, `/mute`, `/kick`, `/ban` and their reversals. Each makes a case like any other."""

from datetime import timedelta
from functools import partial

from modbot.commands.context import CommandContext
from modbot.commands.declaration import LENGTH, MEMBER, REASON, ChatCommand, chat_command, required
from modbot.commands.lengths import whole_length
from modbot.commands.targets import (
    community_and_member,
    message_about,
)
from modbot.moderation.denied import Denied
from modbot.values.commands import Parameter
from modbot.values.decisions import Order
from modbot.values.job_kinds import BAN, KICK, MUTE, UNBAN, UNMUTE, WARN, JobKind
from modbot.values.sanctions import ENDLESS


def _command(kind: JobKind, *more: Parameter, usual_length: timedelta | None = None) -> ChatCommand:
    declare = chat_command(
        kind.name, required(MEMBER), *more, REASON, also_needs=kind.imposes or kind.lifts
    )
    return declare(partial(_order, kind, usual_length))


async def _order(kind: JobKind, usual_length: timedelta | None, context: CommandContext) -> None:
    community, member = await community_and_member(context)
    order = Order(kind.name, _length(context, kind) or usual_length)
    case = await context.operations.sanctions.order(
        context.actor,
        order,
        message_about(context, community, member),
        request_id=context.invocation.id,
        reason=context.text("reason"),
    )
    context.say("done.recorded", case=case.id)
    if await context.operations.sanctions.is_outlasted(case, order):
        context.add_line(f"done.longer_{kind}")


def _length(context: CommandContext, kind: JobKind) -> timedelta | None:
    if not (typed := context.text("length")):
        return None
    if (length := whole_length(typed)) is None:
        raise Denied("deny.length")
    return None if length == ENDLESS and kind is BAN else length


warn = _command(WARN)
mute = _command(MUTE, LENGTH, usual_length=timedelta(hours=1))
unmute = _command(UNMUTE)
kick = _command(KICK)
ban = _command(BAN, LENGTH)
unban = _command(UNBAN)
