"""`/warn`, `/mute`, `/kick`, `/ban` and their reversals. Each makes a case like any other."""

from dataclasses import replace
from datetime import timedelta

from modbot.commands.context import CommandContext, Denied
from modbot.commands.permissions import require_rank, require_rights
from modbot.judging.feedback.verdicts import MODERATORS
from modbot.store.store import Transaction
from modbot.text.durations import parse_duration
from modbot.values.cards import Verbatim
from modbot.values.cases import Case
from modbot.values.chat import Community, Member, Message, Room
from modbot.values.decisions import Finding, Order
from modbot.values.sanctions import SANCTIONS
from modbot.values.verdicts import Verdict

_USUAL_MUTE = timedelta(hours=1)
_BY_HAND = replace(Verdict.block("Manual"), source=MODERATORS, source_kind="library")


async def act(call: CommandContext) -> None:
    community = await call.community()
    order = Order(call.invocation.command, _length(call))
    member = named_member(call)
    require_rights(call, community, [order])
    await require_rank(call, community, member)
    if member.kind == "webhook":
        raise Denied("deny.webhook")
    for sanction in SANCTIONS:
        if order.name == sanction:
            await call.adapter.require(sanction, community, member.id)
    case_input = await call.case_input(_occasion(call, community, member))
    verdict = replace(_BY_HAND, sub_label=order.name)
    finding = Finding(verdict, "manual", (order,), strikes=int(order.name == "warn"))
    subject = f"{community}/command/{call.invocation.id}"

    async def change(tx: Transaction) -> Case:
        case, orders = await call.rulings.command(tx, case_input, finding, call.remark(), subject)
        require_rights(call, community, orders)
        return case

    case = await call.commit(community, member.id, change)
    call.say("done.recorded", case=case.id)


def named_member(call: CommandContext) -> Member:
    """Whom the arguments name, else the author of the message replied to."""
    given, invocation = call.arguments.get("member"), call.invocation
    if given is None:
        if invocation.target is None:
            raise call.usage()
        return invocation.target.author
    if given not in invocation.names and not (
        given.isascii() and given.removeprefix("-").isdigit()
    ):
        raise Denied("deny.unknown_member", name=Verbatim(given[:40]))
    name = invocation.names.get(given, "")
    return Member(id=given, name=name, kind="channel" if given.startswith("-") else "user")


def _length(call: CommandContext) -> timedelta | None:
    if "length" not in call.arguments:
        return _USUAL_MUTE if call.invocation.command == "mute" else None
    try:
        return parse_duration(call.arguments["length"])
    except ValueError:
        raise Denied("deny.length") from None


def _occasion(call: CommandContext, community: str, member: Member) -> Message:
    """The message replied to, else an empty one in the room where the member should be told."""
    invocation = call.invocation
    if invocation.target and invocation.target.author.id == member.id:
        return invocation.target
    room = invocation.room
    if room is None or community in call.reviewed_here:
        room = Room(id="" if call.adapter.private_rooms else community.partition(":")[2])
    return Message(
        id="",
        community=Community(id=community, name=call.services.communities.name(community)),
        room=room,
        author=member,
        sent_at=call.services.clock.now(),
        text="",
    )
