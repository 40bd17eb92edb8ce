"""The page in headless Chromium, on a desktop and on a phone."""

from tests.harness.browser import DESKTOP, PHONE, fits


async def test_the_question_is_answered_by_touch_or_by_keyboard_alone(gate, browser, solve):
    await gate.start()
    for device in (PHONE, DESKTOP):
        new, link = await gate.newcomer()
        page = await browser.new_page(**device)
        await page.goto(link)
        answer = solve(await page.locator("legend").inner_text())
        button = page.get_by_role("group").get_by_role("button", name=str(answer))
        box = await button.bounding_box()
        assert await fits(page)
        assert min(box["width"], box["height"]) >= 44
        if device is PHONE:
            await button.tap()
        else:
            for key in ["Tab"] * (answer + 1) + ["Enter"]:
                await page.keyboard.press(key)
        await page.get_by_text("You are verified").wait_for()
        assert not await gate.holds(new)


async def test_tianyus_captcha_is_solved(gate, browser):
    await gate.start(tianyu={})
    for device in (PHONE, DESKTOP):
        new, link = await gate.newcomer()
        page = await browser.new_page(**device)
        await page.goto(link)
        assert "sent to Tencent Tianyu" in await page.inner_text("main")
        assert await fits(page)
        await page.get_by_role("button", name="Slide").click()
        await page.get_by_text("You are verified").wait_for()
        assert not await gate.holds(new)
    assert [call["clientType"] for call in gate.tianyu.called("CaptchaIframeQuery")] == ["1", "2"]
