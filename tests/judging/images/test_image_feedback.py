"""What moderators say about an image holds for its copies."""

from tests.harness.platforms import BAD

LOOK, NEARLY, OTHER = "f0" * 32, "f0" * 31 + "0f", "3c" * 32
OFFER = "a fine evening to all of you"


async def test_a_flagged_image_is_blocked_until_the_flag_is_withdrawn(scene, group, image, post):
    await scene.start()
    await scene.command(scene.mod, "/flag", reply_to=post(image(OFFER, LOOK)))

    copy, unrelated = post(image(OFFER, NEARLY)), post(image(OFFER, OTHER))
    assert len(await scene.bot.settled()) == 2
    await scene.decide("/flag withdraw", 1)
    later = post(image(OFFER, LOOK))

    await scene.bot.settled()
    assert list(map(group.is_deleted, [copy, unrelated, later])) == [True, False, False]


async def test_a_look_alike_that_says_something_else_is_only_reviewed(scene, image, post):
    await scene.start()
    await scene.command(scene.mod, "/flag", reply_to=post(image(OFFER, LOOK)))

    post(image("who is coming on Sunday", NEARLY))

    assert [case.status for case in await scene.bot.settled()] == ["confirmed", "open"]


async def test_flagging_a_case_remembers_its_image(scene, group, image, post):
    await scene.start()
    post(image(BAD, LOOK))
    await scene.bot.settled()
    await scene.decide("/flag", 1)

    copy = post(image(BAD, NEARLY))

    await scene.bot.settled()
    assert group.is_deleted(copy)


async def test_neither_a_blank_image_nor_its_short_caption_is_remembered(scene, image, post):
    await scene.start()
    reply = await scene.command(scene.mod, "/flag", reply_to=post(image(), caption="look"))

    post(image(), caption="look")

    assert len(await scene.bot.settled()) == 1
    assert "not remembered" in reply


async def test_a_dismissal_clears_that_image_and_not_one_with_more_in_it(scene, image, post):
    await scene.start()
    post(image(BAD, LOOK))
    await scene.bot.settled()
    await scene.decide("/queue dismiss", 1)

    post(image(BAD, NEARLY))
    assert len(await scene.bot.settled()) == 1

    post(image(f"{BAD} from @seller", NEARLY))
    assert len(await scene.bot.settled()) == 2
