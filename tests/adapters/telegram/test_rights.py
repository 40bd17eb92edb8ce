"""What somebody may do, whether a room is fit for review, and the bot's own arrival."""

import pytest

from modbot import Audit, Community, Entered, Powers, Refused, Unavailable
from tests.standins.telegram.methods import ApiError

SANCTIONS = frozenset({"mute", "kick", "ban"})


@pytest.fixture
def review(telegram):
    return telegram.group("Moderators", bot="member")


async def test_powers_follow_the_administrators_rights(telegram, group, unstarted):
    deleter, banner = group.member("Del"), group.member("Ban")
    group.promote(deleter, ban=False)
    group.promote(banner, delete=False)
    people = (group.owner, deleter, banner, group.member(), telegram.user("Stranger"), group)

    assert [await unstarted.powers(group.community, str(x.id)) for x in people] == [
        Powers(rights=SANCTIONS | {"moderate", "configure"}, rank=2),
        Powers(rights=frozenset({"moderate"}), rank=1),
        Powers(rights=SANCTIONS, rank=1),
        *[Powers()] * 3,
    ]


async def test_a_demotion_counts_before_its_update_arrives(group, unstarted):
    mod = group.member()
    group.promote(mod)
    assert (await unstarted.powers(group.community, str(mod.id))).rights

    group.demote(mod)

    assert await unstarted.powers(group.community, str(mod.id)) == Powers()


async def test_a_failed_look_up_and_a_group_that_was_left_grant_nothing(telegram, group, unstarted):
    telegram.fail("getChatAdministrators", ApiError(500, "Internal Server Error"))
    with pytest.raises(Unavailable):
        await unstarted.powers(group.community, str(group.owner.id))

    group.remove(telegram.bot)

    assert await unstarted.powers(group.community, str(group.owner.id)) == Powers()


async def test_a_room_is_exposed_by_one_person_who_does_not_belong(group, review, unstarted):
    present, absent, decorator = (group.member(name) for name in ("Pat", "Abe", "Dec"))
    group.promote(present)
    group.promote(absent)
    group.promote(decorator, delete=False)
    review.join(present)
    assert await unstarted.audit(group.community, str(review.id)) == Audit(exposed=False)

    review.join(decorator)

    assert await unstarted.audit(group.community, str(review.id)) == Audit(exposed=True)


async def test_the_group_itself_and_rooms_open_to_all_are_exposed(telegram, unstarted):
    forum, public, discussion = telegram.group(forum=True), telegram.group(), telegram.group()
    public.username = "mods"
    discussion.linked_channel = telegram.channel("News")

    for room in (forum.id, f"{forum.id}/{forum.topic('Mods')}", public.id, discussion.id):
        assert (await unstarted.audit(forum.community, str(room))).exposed


async def test_an_audit_names_the_missing_rights(telegram, group, review, unstarted):
    group.promote(telegram.bot, ban=False)
    review.members_may_send = False
    audit = await unstarted.audit(group.community, str(review.id))
    assert audit.missing == ("Ban users", "Send messages")

    review.promote(telegram.bot, delete=False, ban=False)

    assert (await unstarted.audit(group.community, str(review.id))).missing == ("Ban users",)


async def test_a_room_without_the_bot_cannot_be_audited(telegram, group, unstarted):
    with pytest.raises(Refused, match="add it"):
        await unstarted.audit(group.community, str(telegram.group(bot=None).id))


async def test_being_added_is_reported_and_a_promotion_is_not(telegram, adapter, host):
    group = telegram.group("Chess", bot=None)
    group.join(telegram.bot)
    group.promote(telegram.bot)

    chess = Community(id=group.community, name="Chess")
    assert await host.heard(object) == [Entered(community=chess)]
