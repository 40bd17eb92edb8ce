"""The functions that commands and pages share, called without any chat command."""

import pytest

from modbot import Member
from modbot.moderation.denied import Denied
from modbot.testing import message
from modbot.values.chat import Community
from modbot.values.decisions import Order
from tests.harness.platforms import BAD


def actor(scene, user):
    return scene.bot.operations.actor("telegram", Member(id=str(user.id)))


def about_ann(scene):
    community = Community(id=scene.group.community)
    return message(author=Member(id=str(scene.ann.id)), community=community, id="")


OPERATIONS = {
    "accept": lambda do, who, scene: do.appeals.decide(who, 1, accept=True),
    "confirm": lambda do, who, scene: do.reviews.confirm(who, 1),
    "dismiss": lambda do, who, scene: do.reviews.dismiss(who, 1),
    "pardon": lambda do, who, scene: do.reviews.pardon(who, 1),
    "appeal": lambda do, who, scene: do.appeals.file(who, 1, "for a friend"),
    "flag": lambda do, who, scene: do.flags.flag_message(who, about_ann(scene)),
    "ban": lambda do, who, scene: do.sanctions.order(
        who, Order("ban"), about_ann(scene), request_id="1"
    ),
    "trust": lambda do, who, scene: do.gate.pin(
        who, scene.group.community, about_ann(scene).author, 0
    ),
    "lockdown": lambda do, who, scene: do.gate.set_lockdown(who, scene.group.community, on=True),
    "queue": lambda do, who, scene: do.lookups.open_reviews(who, [scene.group.community], 5),
    "history": lambda do, who, scene: do.lookups.history(who, scene.group.community, "1", 5),
    "setup": lambda do, who, scene: do.review_rooms.choose(who, scene.group.community, "1"),
    "check": lambda do, who, scene: do.dry_runs.check(who, scene.group.community, (), "hi"),
}


async def test_each_operation_itself_refuses_an_ordinary_member(scene):
    await scene.start()
    await scene.say(scene.ann, BAD)
    before, stranger = await scene.bot.cases(), scene.group.member("Cy")

    for operation in OPERATIONS.values():
        with pytest.raises(Denied):
            await operation(scene.bot.operations, actor(scene, stranger), scene)

    assert await scene.bot.settled() == before


async def test_an_appeal_is_filed_and_accepted_and_the_running_bot_follows(scene):
    await scene.start()
    await scene.say(scene.ann, BAD)
    do, ann = scene.bot.operations, Member(id=str(scene.ann.id))

    async def strikes():
        standing = await do.gate.standing(actor(scene, scene.mod), scene.group.community, ann)
        return standing.strikes_at(scene.bot.clock.now())

    assert await strikes() == 1
    await do.appeals.file(actor(scene, scene.ann), 1, "a quotation")
    await do.appeals.decide(actor(scene, scene.mod), 1, accept=True)

    assert await strikes() == 0
    [case] = await scene.bot.settled()
    assert (case.status, case.feedback) == ("overturned", "false_positive")
