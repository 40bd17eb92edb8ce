"""Who answers for a message, and who counts as a moderator."""

import pytest

from modbot import Member
from tests.standins.telegram.methods import ApiError

pytestmark = pytest.mark.usefixtures("adapter")

OUTAGE = ApiError(500, "Internal Server Error")


async def moderators(host):
    return [message.author.is_moderator for message in await host.heard()]


async def test_a_moderator_is_whoever_may_delete_messages(group, host):
    deleter, decorator = group.member("Del"), group.member("Dec")
    group.promote(deleter, ban=False)
    group.promote(decorator, delete=False)

    for sender in (group.owner, deleter, decorator, group.member()):
        group.say(sender, "hi")

    assert await moderators(host) == [True, True, False, False]


async def test_promotions_and_demotions_count_at_once(group, host):
    ann = group.member()
    for change in (group.demote, group.promote, group.demote):
        change(ann)
        group.say(ann, "hi")
        await host.heard()

    assert await moderators(host) == [False, True, False]


async def test_the_admin_list_is_fetched_by_age_and_not_per_message(telegram, group, host, clock):
    ann = group.member()
    for _ in range(150):
        group.say(ann, "hi")
    assert len(await host.heard()) == 150
    assert len(telegram.called("getChatAdministrators")) == 1

    clock.skip(minutes=11)
    group.say(ann, "hi")
    await host.heard()

    assert len(telegram.called("getChatAdministrators")) == 2


async def test_anonymous_admins_and_the_linked_channel_are_moderators(telegram, group, host):
    group.linked_channel = news = telegram.channel("News")

    group.say(group, "anonymous")
    group.say(news, "a post", is_automatic_forward=True)
    group.say(news, "a comment as the channel")

    assert await moderators(host) == [True, True, True]


async def test_an_outside_channel_answers_for_itself(telegram, group, host):
    shop = telegram.channel("Shop")
    group.say(group.member(), "who are you?", reply_to=group.say(shop, "buy"))

    advert, reply = await host.heard()

    assert advert.author == Member(id=str(shop.id), name="Shop", kind="channel")
    assert reply.reply_to == str(shop.id)


async def test_the_caller_answers_for_an_inline_or_guest_bot(telegram, group, host):
    ann, outsider = group.member("Ann"), telegram.user("Gif", is_bot=True)

    group.say(ann, "inline", via_bot=outsider.json)
    group.say(outsider, "guest", guest_bot_caller_user=ann.json)
    group.say(group.member("Installed", is_bot=True), "beep")

    assert [(x.author.name, x.author.kind) for x in await host.heard()] == [
        ("Ann", "user"),
        ("Ann", "user"),
        ("Installed", "bot"),
    ]


async def test_a_hiccup_in_the_look_up_delays_messages_and_misjudges_none(telegram, group, host):
    telegram.fail("getChatAdministrators", OUTAGE)

    group.say(group.owner, "hi")
    group.say(group.member(), "hi")

    assert await moderators(host) == [True, False]
    assert host.alerts == []


async def test_a_lasting_failure_leaves_the_question_open_and_frees_other_groups(
    telegram, group, host, clock, monkeypatch
):
    async def skip(seconds):
        clock.skip(seconds=seconds)

    monkeypatch.setattr(clock, "sleep", skip)
    telegram.fail("getChatAdministrators", OUTAGE, times=5)
    ann, other = group.member(), telegram.group()
    group.say(ann, "unknown standing")
    other.say(other.member(), "elsewhere")
    assert await moderators(host) == [None, False]
    assert group.community in host.alerts[0]

    clock.skip(minutes=2)
    group.say(ann, "known again")

    assert await moderators(host) == [None, False, False]


async def test_a_missing_right_is_reported_as_soon_as_it_is_lost(telegram, group, host):
    group.promote(telegram.bot, ban=False)
    await host.heard()

    assert host.alerts == [
        f'To moderate {group.community}, make the bot an administrator there with "Ban users".'
    ]
