"""What becomes a case, and what the case keeps."""

from pathlib import Path

BAD = "buy examplecoin"
DOUBTFUL = """
    communities:
      "{group.community}":
        review_room: {review.id}
        libraries: {{unsure: {{words: [hmm], suggestion: Review}}}}
    """


async def test_strikes_expire(group, on_telegram, clock):
    bot = await on_telegram()
    ann = group.member()
    for days in (0, 20, 11):
        clock.skip(days=days)
        group.say(ann, BAD)
        cases = await bot.settled()
    assert [case.total_strikes for case in cases] == [1, 2, 2]
    assert group.muted_until(ann) is None


async def test_an_escalated_message_edited_to_worse_stays_one_case(telegram, group, on_telegram):
    review = telegram.group("Moderators")
    bot = await on_telegram(DOUBTFUL.format(group=group, review=review))
    message = group.say(group.member(), "hmm")
    [case] = await bot.settled()
    assert (case.status, case.strikes, group.deleted) == ("open", 0, [])
    assert "Case 1: needs review" in review.posts[0]["text"]

    group.edit(message, BAD)

    [case] = await bot.settled()
    assert (case.rule, case.strikes, case.evidence.text) == ("blocklist", 1, BAD)
    assert group.is_deleted(message)


async def test_a_milder_edit_does_not_replace_the_evidence(telegram, group, on_telegram):
    bot = await on_telegram(DOUBTFUL.format(group=group, review=telegram.group("Moderators")))
    group.promote(telegram.bot, delete=False)
    message = group.say(group.member(), BAD)
    await bot.settled()
    for text in ("hmm", f"{BAD}!"):
        group.edit(message, text)
        [case] = await bot.settled()
        assert (case.strikes, case.evidence.text) == (1, BAD)


async def test_shadow_mode_reports_and_acts_on_nobody(telegram, group, on_telegram):
    review = telegram.group("Moderators")
    bot = await on_telegram("    mode: shadow" + DOUBTFUL.format(group=group, review=review))
    ann = group.member()
    for _ in range(3):
        group.say(ann, BAD)

    assert {(case.status, case.strikes) for case in await bot.settled()} == {("shadow", 0)}
    assert (group.deleted, group.posts, group.muted_until(ann)) == ([], [], None)
    assert ["shadow mode" in post["text"] for post in review.posts] == [True] * 3


async def test_no_file_and_no_log_holds_what_a_member_wrote(group, on_telegram, caplog, tmp_path):
    caplog.set_level("INFO")
    bot = await on_telegram()
    group.say(group.member("Zebulon"), f"{BAD} at the marketplace")
    [case] = await bot.settled()

    stored = b"".join(path.read_bytes() for path in tmp_path.glob("modbot.db*"))
    assert case.evidence.member.name == "Zebulon"
    assert b"blocklist" in stored
    for private in ("examplecoin", "marketplace", "Zebulon"):
        assert private.encode() not in stored
        assert private not in caplog.text


async def test_a_lost_key_costs_the_evidence_and_not_the_history(group, on_telegram):
    bot = await on_telegram()
    ann = group.member()
    group.say(ann, BAD)
    await bot.settled()
    await bot.stop()
    Path("modbot.key").unlink()

    bot = await on_telegram()
    group.say(ann, BAD)

    old, new = await bot.settled()
    assert (old.evidence, new.evidence.text, new.total_strikes) == (None, BAD, 2)


async def test_a_new_bad_edit_is_deleted_once_the_right_is_back(telegram, group, on_telegram):
    bot = await on_telegram()
    group.promote(telegram.bot, delete=False)
    message = group.say(group.member(), BAD)
    await bot.settled()
    group.promote(telegram.bot)
    group.edit(message, f"{BAD} now")
    [case] = await bot.settled()
    assert (group.is_deleted(message), case.strikes) == (True, 1)


async def test_an_open_case_follows_an_edit_that_is_as_grave(telegram, group, on_telegram):
    review = telegram.group("Moderators")
    bot = await on_telegram(DOUBTFUL.format(group=group, review=review))
    message = group.say(group.member(), "hmm")
    await bot.settled()
    group.edit(message, "hmm, and worse")
    await bot.settled()
    [card] = review.posts
    assert "hmm, and worse" in card["text"]
