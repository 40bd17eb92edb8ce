"""Who is asking for something, and what the platform lets them do."""

from collections.abc import Iterable

from modbot.errors import Refused
from modbot.moderation.denied import Denied, LacksRight
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.platforms import Platforms
from modbot.values.cases import Remark
from modbot.values.chat import Member, platform_of
from modbot.values.commands import Powers, Right
from modbot.values.decisions import Order

_LONGEST_REMARK = 500


class Actor:
    """The person behind one command or request. Their rights are asked of the platform once."""

    def __init__(
        self, platforms: Platforms, communities: CommunityDirectory, platform: str, member: Member
    ) -> None:
        self.platform = platform
        self.member = member
        self._adapter = platforms.adapters[platform]
        self._communities = communities
        self._powers: dict[str, Powers] = {}

    @property
    def account(self) -> str:
        return f"{self.platform}:{self.member.id}"

    @property
    def trusted_in(self) -> frozenset[str]:
        """The communities in which they have so far proved to moderate, or to configure."""
        return frozenset(self._powers)

    def remark(self, text: str = "") -> Remark:
        return remark_by(self.member, text)

    def require_person(self) -> None:
        """Anybody may be behind a channel or a webhook, so it has no rights and no record."""
        if self.member.kind != "user":
            raise Denied("deny.anonymous")

    async def moderates(self, community: str) -> bool:
        return await self.holds("moderate", community)

    async def configures(self, community: str) -> bool:
        return await self.holds("configure", community)

    async def holds(self, right: Right, community: str) -> bool:
        powers = await self._powers_in(community)
        if right in powers.rights:
            self._powers[community] = powers
        return right in powers.rights

    async def rights_in(self, community: str) -> frozenset[Right]:
        return (await self._powers_in(community)).rights

    async def _powers_in(self, community: str) -> Powers:
        self.require_person()
        if community in self._powers:
            return self._powers[community]
        if platform_of(community) != self.platform or not self._communities.is_allowed(community):
            return Powers()
        try:
            return await self._own_powers(community)
        except Refused:
            return Powers()

    async def _own_powers(self, community: str) -> Powers:
        return await self._adapter.powers(community, self.member.id)

    async def require_moderator(self, community: str) -> None:
        if not await self.moderates(community):
            raise Denied("deny.not_moderator")

    def require_rights(self, community: str, orders: Iterable[Order]) -> None:
        """Imposing or lifting a sanction needs that sanction's own right, through the ladder too.

        It makes no call, so a transaction can use it. Somebody not yet asked about has none.
        """
        rights = self._powers.get(community, Powers()).rights
        for order in orders:
            sanction = order.kind.imposes or order.kind.lifts
            if sanction and sanction not in rights:
                raise LacksRight(sanction)

    async def require_rank_above(self, community: str, member: Member) -> None:
        await self.require_moderator(community)
        if member.id == self.member.id:
            raise Denied("deny.yourself")
        if member.kind in ("user", "bot"):
            theirs = await self._adapter.powers(community, member.id)
            if theirs.rank and theirs.rank >= self._powers[community].rank:
                raise Denied("deny.outranked")


def remark_by(moderator: Member, text: str) -> Remark:
    return Remark(moderator=moderator.id, name=moderator.name, text=text[:_LONGEST_REMARK])
