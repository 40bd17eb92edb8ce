"""Images follow their text, and join its case."""

import subprocess
import sys

import pytest
from aiohttp import web

from modbot import Answer, Backoff, Provider, Unavailable, Verdict
from modbot.runtime import image_queue, intake
from tests.harness.platforms import BAD

BLOCKED_SITE = "https://bad.example/win"


@pytest.fixture
def seeing(install):
    """A provider that blocks an image under the label that its bytes spell."""

    class Seeing(Provider):
        takes_images = True

        async def moderate(self, request):
            return Answer(verdict=Verdict())

        async def moderate_image(self, request):
            if not request.content.isalpha():
                raise Unavailable("It is down.")
            return Answer(verdict=Verdict.block(request.content.decode()))

    install("provider", "seeing", Seeing)
    return "providers: [seeing]"


async def test_writing_in_an_image_goes_to_the_moderators_with_what_was_read(scene, image, post):
    await scene.start()

    screenshot = post(image(BAD))

    [case] = await scene.bot.settled()
    assert (case.status, case.strikes, scene.group.is_deleted(screenshot)) == ("open", 0, False)
    assert BAD in scene.review.posts[0]["text"]


async def test_even_the_strict_preset_punishes_no_screenshot(group, on_telegram, image, post):
    bot, swearing = await on_telegram("extends: strict"), "this fucking game is shit"

    sent = [group.say(group.member(), swearing), post(image(swearing))]

    assert [case.strikes for case in await bot.settled()] == [1, 0]
    assert list(map(group.is_deleted, sent)) == [True, False]


async def test_a_forwarded_qr_code_of_a_blocked_site_is_deleted(discord, server, on_discord, image):
    bot = await on_discord()
    file = discord.upload(image(codes=[BLOCKED_SITE]))

    original = server.moderator().say(attachments=[file])
    forward = server.member().forward(original)

    await bot.settled()
    assert (original.deleted, forward.deleted, len(discord.files.requests)) == (False, True, 1)


async def test_an_album_costs_one_case_and_one_strike(group, on_telegram, image, post):
    bot, ann = await on_telegram(), group.member()
    files = [image("roses"), image("a", codes=[BLOCKED_SITE]), image("b", codes=[BLOCKED_SITE])]

    parts = [post(file, ann, media_group_id="1") for file in files]

    [case] = await bot.settled()
    assert case.strikes == 1
    assert all(map(group.is_deleted, parts))


async def test_an_image_joins_the_case_that_a_report_opened(scene, telegram, image, post):
    await scene.start()
    telegram.files.open.clear()
    photo = post(image(BAD), caption="look")
    scene.group.command(scene.bob, "/report", reply_to=photo)
    await telegram.until(lambda: scene.review.posts)

    telegram.files.open.set()

    [case] = await scene.bot.settled()
    assert [x.verdict.label for x in case.evidence.findings] == ["Reported", "Custom"]
    assert (case.evidence.text, case.evidence.images[0].text) == ("look", BAD)


async def test_the_image_of_a_deleted_message_is_not_fetched(telegram, on_telegram, image, post):
    bot = await on_telegram()

    post(image(), caption=BAD)

    assert len(await bot.settled()) == 1
    assert telegram.called("getFile") == []


async def test_a_waiting_image_holds_up_no_text_and_survives_a_restart(
    telegram, group, on_telegram, image, post, monkeypatch
):
    monkeypatch.setattr(intake, "_WAIT_FOR_OUTCOME", 3600)
    bot = await on_telegram()
    telegram.files.open.clear()
    photo = post(image(codes=[BLOCKED_SITE]))
    await telegram.drained()
    later = group.say(group.member(), BAD)
    await telegram.until(lambda: group.is_deleted(later))
    await telegram.drained()
    await bot.stop()
    telegram.files.open.set()

    bot = await on_telegram()

    assert len(await bot.settled()) == 2
    assert group.is_deleted(photo)
    assert await bot.store.read(lambda tx: tx.inbox.waiting()) == {}


async def test_overflow_is_counted_and_its_text_is_still_judged(
    telegram, group, on_telegram, image, post, monkeypatch, caplog
):
    monkeypatch.setattr(image_queue, "_MOST_WAITING", 1)
    bot = await on_telegram()
    telegram.files.open.clear()
    post(image("first"))
    second = post(image("second"), caption=BAD)
    await telegram.until(lambda: group.is_deleted(second))
    telegram.files.open.set()
    await bot.settled()

    post(image("third"))

    await bot.settled()
    assert [bot.metric("modbot_images_total", outcome=x) for x in ("overflow", "judged")] == [1, 2]
    assert "Images arrive faster" in caplog.text


async def test_a_busy_file_host_is_asked_again(telegram, on_telegram, image, post, monkeypatch):
    monkeypatch.setattr(image_queue, "_FETCH_TRIES", 2)
    monkeypatch.setattr(image_queue, "_BACKOFF", Backoff(longest=0))
    bot = await on_telegram()
    telegram.files.answers.append(web.Response(status=503))

    post(image(BAD))

    assert len(await bot.settled()) == 1


async def test_links_other_files_and_huge_images_are_not_fetched(
    discord, server, on_discord, image
):
    bot = await on_discord()
    link = discord.upload(image(BAD))["url"]
    files = [
        discord.upload(image(BAD), content_type="application/pdf"),
        discord.upload(image(BAD), size=11 * 2**20),
        discord.upload(image(BAD), width=6000, height=6000),
    ]

    server.member().say(link, embeds=[{"type": "image", "image": {"url": link}}], attachments=files)

    await bot.settled()
    assert discord.files.requests == []
    assert bot.metric("modbot_images_total", outcome="unreadable") == 2


async def test_nothing_is_fetched_if_nothing_can_judge_it(telegram, on_telegram, no_extra, post):
    bot = await on_telegram()

    post(b"Porn")

    assert await bot.settled() == []
    assert telegram.called("getFile") == []


async def test_a_provider_may_block_an_image_but_not_for_abuse(
    group, on_telegram, seeing, no_extra, post
):
    bot = await on_telegram(seeing)

    photos = [post(b"Porn"), post(b"Abuse")]

    assert len(await bot.settled()) == 2
    assert list(map(group.is_deleted, photos)) == [True, False]


async def test_a_provider_with_images_false_sees_none(
    telegram, on_telegram, seeing, no_extra, post
):
    bot = await on_telegram("providers: [{use: seeing, images: false}]")

    post(b"Porn")

    assert (await bot.settled(), telegram.called("getFile")) == ([], [])


async def test_an_image_is_read_here_when_the_provider_fails(on_telegram, seeing, image, post):
    bot = await on_telegram(seeing)

    post(image(BAD))

    [case] = await bot.settled()
    assert case.evidence.images[0].writing == BAD


def test_starting_the_bot_imports_nothing_of_the_extra():
    code = "import sys, modbot.runtime.bot; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "modbot.judging.images.reader" in loaded
    assert {"PIL", "cv2", "imagehash", "onnxruntime", "rapidocr", "zxingcpp"}.isdisjoint(loaded)


async def test_an_image_that_a_rule_deletes_anyway_is_still_judged(on_telegram, image, post):
    bot = await on_telegram("rules: [{name: no-pictures, when: {has: image}, do: [delete]}]")

    post(image(codes=[BLOCKED_SITE]))

    assert [(case.rule, case.strikes) for case in await bot.settled()] == [("blocklist", 1)]
