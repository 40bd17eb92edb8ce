"""How a card names a case's member and its community, also once the evidence is erased."""

from modbot.config.locales.catalogue import Catalogue
from modbot.values.cards import Mention, Verbatim
from modbot.values.cases import Case


def community_name(case: Case) -> Verbatim:
    return Verbatim((case.evidence and case.evidence.community_name) or case.community)


def member_name(case: Case) -> str:
    """For moderators alone, since the name itself may be the offence."""
    return (case.evidence and case.evidence.member.name) or case.member


def public_mention(case: Case, words: Catalogue, *, pings: bool = False) -> Mention:
    label = case.addressee or words.text("warning.member", id=case.member)
    return Mention(case.member, label, pings=pings, hides_name=case.hides_name)
