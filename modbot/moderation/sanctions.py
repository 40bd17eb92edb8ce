"""A moderator's own warning or sanction, and the lifting of one."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from modbot.errors import Refused, Unavailable
from modbot.judging.feedback.verdicts import MODERATORS
from modbot.moderation.actions.sanction_state import SLACK, is_imposed_by
from modbot.moderation.actor import Actor
from modbot.moderation.cases.case_input import CaseInputFactory
from modbot.moderation.cases.manual import record_command
from modbot.moderation.denied import Denied
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.platforms import Platforms
from modbot.plugins.optional_methods import implements, require_methods, require_sanction
from modbot.store.store import Store, Transaction
from modbot.values.blank_message import blank_message
from modbot.values.cases import Case
from modbot.values.chat import Community, Member, Message, Room, bare_id
from modbot.values.decisions import Finding, Order
from modbot.values.job_kinds import BAN, DELETE, KICK, PURGE, WARN
from modbot.values.verdicts import Verdict

_BY_HAND = replace(Verdict.block("Manual"), source=MODERATORS, source_kind="library")


class Sanctions:
    """What a moderator orders about a member. A refusal raises `Denied` or `Refused`."""

    def __init__(
        self,
        store: Store,
        communities: CommunityDirectory,
        platforms: Platforms,
        inputs: CaseInputFactory,
    ) -> None:
        self._store = store
        self._communities = communities
        self._platforms = platforms
        self._inputs = inputs

    def outside_any_room(self, community: str, member: Member, now: datetime) -> Message:
        """The `about` of an order that is given in none of the community's rooms."""
        is_one_chat = not self._platforms.adapter_of(community).private_rooms
        room = Room(id=bare_id(community) if is_one_chat else "")
        named = Community(id=community, name=self._communities.name(community))
        return blank_message(named, room, member, now)

    async def order(
        self,
        actor: Actor,
        order: Order,
        about: Message,
        *,
        request_id: str,
        reason: str = "",
        also: Sequence[Order] = (),
    ) -> Case:
        """Make a case of a warn, mute, kick, ban, unmute, unban or purge, with `also` beside it.

        `about` gives the member, and the room in which they are told; it may be `blank_message`.
        A ban deletes it. A request that comes again with the same id changes nothing.
        """
        if not (order.kind in (WARN, PURGE) or order.kind.imposes or order.kind.lifts):
            raise ValueError(f"a moderator cannot order {order.name}")
        community, member = self._communities.current(about.community.id), about.author
        await actor.require_moderator(community)
        actor.require_rights(community, [order])
        await actor.require_rank_above(community, member)
        if member.kind == "webhook":
            raise Denied("deny.webhook")
        adapter = self._platforms.adapter_of(community)
        may_be_absent = member.kind != "channel" and implements(adapter, "restraints")
        if (
            order.kind is KICK
            and may_be_absent
            and not (await adapter.restraints(community, member.id)).present
        ):
            raise Denied("deny.not_member")
        if lifted := order.kind.lifts:
            require_methods(adapter, lifted)
        if sanction := order.kind.imposes:
            await require_sanction(adapter, sanction, community, member.id)
        case_input = await self._inputs.unjudged(about)
        verdict = replace(_BY_HAND, sub_label=order.name)
        deletion = [Order(DELETE.name)] if order.kind is BAN and about.id else []
        finding = Finding(
            verdict, "manual", (*deletion, order, *also), strikes=int(order.kind is WARN)
        )
        subject, by = f"{community}/command/{request_id}", actor.remark(reason)

        async def change(tx: Transaction) -> Case:
            case, orders = await record_command(tx, case_input, finding, by, subject)
            actor.require_rights(community, orders)
            return case

        return await self._store.write(change)

    async def is_outlasted(self, case: Case, order: Order) -> bool:
        """Whether a longer mute or ban than the case's is in force. False if that is unknown."""
        kind = order.kind.imposes
        if not (kind and order.length) or case.member_kind == "channel":
            return False
        where = case.community, case.member
        try:
            in_force = await self._platforms.adapter_of(case.community).restraints(*where)
        except (Refused, Unavailable):
            return False
        end = in_force.muted_until if kind == "mute" else in_force.banned_until
        if end is None:
            return False
        holds = await self._store.read(lambda tx: tx.holds.against(*where))
        holds = [hold for hold in holds if hold.kind == kind]
        if any(is_imposed_by(hold, end) for hold in holds):  # On Discord, every ban looks endless.
            end = max(hold.until for hold in holds)
        return end > case.created_at + order.length + SLACK
