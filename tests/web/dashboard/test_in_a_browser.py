"""The dashboard in Chromium, on the demo's cases."""

from playwright.async_api import expect

from tests.harness.browser import PHONE, fits
from tests.harness.command import finish


async def test_the_demo_is_decided_by_keyboard_and_fits_a_phone(browser, fork):
    demo = await fork("demo", "--dashboard")
    link = (await demo.stdout.readuntil(b"The cases")).decode().split()[-3]
    page, complaints, referers = await browser.new_page(**PHONE), [], set()
    page.on("console", lambda message: complaints.append(message.text))
    page.on("request", lambda request: referers.add(request.headers.get("referer", "")))
    await page.goto(link)
    await page.get_by_role("button", name="Sign in").press("Enter")
    await expect(page.get_by_label("Keyboard shortcuts")).to_be_checked()

    # Typing a note decides nothing, not even with Enter.
    await page.get_by_text("Add a note").first.click()
    await page.get_by_label("A note").first.press_sequentially("cd\n")
    await page.get_by_role("heading", level=1).click()
    for key in "jjd":
        await page.keyboard.press(key)
    await expect(page.get_by_role("status")).to_contain_text("is dismissed")
    await expect(page.get_by_role("status")).to_be_focused()
    await page.wait_for_load_state()
    for key in "jxjxc":
        await page.keyboard.press(key)
    await expect(page.get_by_text("is confirmed")).to_have_count(2)

    for name in ("Cases", "Case 1", "Member's record", "Queue"):
        await page.get_by_role("link", name=name, exact=True).first.click()
        await page.wait_for_load_state()
        assert await fits(page)
    assert complaints == []
    assert "token" not in str(referers)

    await page.evaluate("document.querySelector('[name=form_token]').value = 'stale'")
    await page.get_by_role("button", name="Sign out").click()
    await expect(page.get_by_role("status")).to_contain_text("Nothing was changed")
    await page.goto(link)
    await expect(page.get_by_role("status")).to_contain_text("used up")
    demo.terminate()
    assert (await finish(demo)).code == 0
