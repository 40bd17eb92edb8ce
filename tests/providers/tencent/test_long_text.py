"""Text over the service's limit of 10,000 characters."""

import pytest

from modbot import Request, Unavailable

LONG = Request(content="first " + "." * 15_000 + " last")


async def test_the_limit_counts_characters_and_not_bytes(tencent, connect):
    await connect(signature_method="HmacSHA256").moderate(Request(content="🙂" * 10_000))
    assert len(tencent.calls) == 1


async def test_a_phrase_across_the_cut_is_found_where_it_stands(tencent, connect):
    tencent.flag("buy coins", "Ad")
    text = "好" * 9_996 + "buy coins" + "好" * 12_000

    answer = await connect().moderate(Request(content=text))

    assert (answer.verdict.label, len(tencent.calls)) == ("Ad", 3)
    [advert] = [detail for detail in answer.details if detail.label == "Ad"]
    assert advert.hits[0].positions == ((9_996, 10_005),)


async def test_the_findings_of_all_parts_are_kept(tencent, connect):
    tencent.flag("first", "Ad", "Review")
    tencent.flag("last", "Abuse", "Block")

    answer = await connect().moderate(LONG)

    assert answer.verdict.keywords == ("last",)
    suggestions = {detail.label: detail.suggestion for detail in answer.details}
    assert suggestions == {"Ad": "Review", "Abuse": "Block", "Porn": "Pass"}


@pytest.mark.parametrize("other_part", ["Pass", "Review"])
async def test_one_failed_part_fails_the_message(tencent, connect, other_part):
    tencent.flag("first", suggestion=other_part)
    tencent.fail("InternalError", containing="last")
    with pytest.raises(Unavailable):
        await connect().moderate(LONG)


async def test_a_block_stands_though_another_part_times_out(tencent, connect):
    tencent.flag("last")
    tencent.hang(containing="first")
    answer = await connect(timeout="1s").moderate(LONG)
    assert answer.verdict.suggestion == "Block"
