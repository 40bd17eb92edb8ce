"""What the dashboard refuses, as Chromium meets it."""

import pytest
from playwright.async_api import expect

from tests.harness.browser import PHONE, fits
from tests.harness.verdicts import DICTATED

pytestmark = pytest.mark.usefixtures("dictated")

DOUBT = "Abuse/Insult 60 you oaf"
MARKUP = '"><img src=x><a href=//spam.example>'


@pytest.fixture
async def page(dashboard, browser):
    await dashboard.start(DICTATED)
    return await browser.new_page(**PHONE)


async def sign_in(page, link):
    await page.goto(link)
    await page.get_by_role("button", name="Sign in").click()
    await page.wait_for_url("**/queue")


async def press(page, name):
    """Returns the status of the answer."""
    async with page.expect_navigation() as navigation:
        await page.get_by_role("button", name=name, exact=True).first.click()
    return (await navigation.value).status


async def test_a_late_link_another_community_and_a_demoted_moderator(dashboard, scene, page, clock):
    await scene.say(scene.ann, DOUBT)
    other = scene.telegram.group("Chess")
    other.say(other.member("Zed"), DOUBT)
    await scene.bot.settled()

    await page.goto(await dashboard.link())
    clock.skip(minutes=5, seconds=1)
    assert await press(page, "Sign in") == 410
    assert (await page.goto(dashboard.url("queue"))).status == 401

    await sign_in(page, await dashboard.link())
    for path in ("cases/2", f"../{other.community}/queue"):
        assert (await page.goto(dashboard.url(path))).status == 404

    await page.goto(dashboard.url("queue"))
    await page.evaluate("document.querySelector('.entry [name=form_token]').remove()")
    assert await press(page, "Remove and warn") == 403

    await page.goto(dashboard.url("queue"))
    scene.group.demote(scene.mod)
    assert await press(page, "Remove and warn") == 404
    assert (await page.goto(dashboard.url("cases/1"))).status == 404
    assert (await scene.case(1)).status == "open"


async def test_a_case_decided_on_its_card_is_not_decided_again(dashboard, scene, page):
    await scene.say(scene.ann, DOUBT)
    await sign_in(page, await dashboard.link())
    await scene.press(scene.review.posts[0], "It's fine")

    await press(page, "Remove and warn")

    await expect(page.get_by_role("status")).to_contain_text("decided already")
    assert (await scene.case(1)).status == "dismissed"


async def test_markup_stays_text_and_a_rule_beyond_ones_rights_is_not_saved(dashboard, scene, page):
    scene.group.promote(ada := scene.group.member(MARKUP), ban=False, info=True)
    await scene.say(
        eve := scene.group.member(MARKUP), f"Abuse/Insult 95 Block {MARKUP} {'x' * 200}"
    )
    await scene.privately(eve, "/appeal 1", MARKUP)
    await sign_in(page, await dashboard.link(ada))

    async def shows_it_as_text():
        await expect(page.get_by_role("main")).to_contain_text(MARKUP)
        await expect(page.locator("img, a[href*='spam.example']")).to_have_count(0)
        assert await fits(page)

    for path in ("queue", "cases", "cases/1", f"cases/member?id={eve.id}"):
        await page.goto(dashboard.url(path))
        await shows_it_as_text()

    await page.goto(dashboard.url("settings"))
    for do, status in ("webhook", 422), ("ban", 403):
        await page.get_by_label("In YAML").fill(f"- {{name: a, when: {{label: Abuse}}, do: {do}}}")
        assert await press(page, "Preview") == status
        await expect(page.get_by_role("button", name="Save")).to_have_count(0)
    await shows_it_as_text()


async def test_selecting_all_the_reviews_kicks_nobody_at_the_gate(dashboard, scene, browser):
    await dashboard.start(f"{DICTATED}gate: always")
    await scene.say(scene.ann, DOUBT)
    scene.group.join(scene.telegram.user("New"))
    await scene.bot.settled()
    await sign_in(page := await browser.new_page(), await dashboard.link())
    await expect(page.get_by_role("region", name="Held")).to_contain_text("Kick them")

    await page.get_by_role("region", name="To review").get_by_label("Select all").check()
    await page.get_by_role("form", name="Decide those selected").get_by_text("Confirm").click()

    await expect(page.get_by_role("status")).to_have_text("Case 1 is confirmed.")
    assert (await scene.case(2)).status == "held"
