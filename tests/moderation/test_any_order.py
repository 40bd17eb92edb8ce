"""The ladder and appeals, under any order of events."""

import asyncio
from datetime import timedelta
from unittest import mock

from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from modbot import Invocation, Powers
from modbot.moderation.actions.sanction_state import SLACK
from modbot.testing import ChatRoom, member, message
from modbot.testing.adapter import MemoryAdapter
from modbot.testing.builders import COMMUNITY
from tests.harness.platforms import BAD, LIBRARIES

CONFIG = f"{LIBRARIES}detectors: {{flood: off, repeats: off}}"
STEPS = {3: timedelta(hours=1), 5: timedelta(days=1)}

events = st.one_of(
    st.tuples(st.just("offend"), st.integers(1, 3)),
    st.tuples(
        st.sampled_from(["again", "edit", "appeal", "accept", "reject", "pardon"]),
        st.integers(0, 4),
    ),
    st.tuples(st.just("wait"), st.sampled_from([0.4, 30, 24 * 31])),
)


async def powers(adapter, community, who):
    return Powers(rights=frozenset({"moderate", "mute"}), rank=1) if who == "mod" else Powers()


async def command(room, caller, name, text):
    async def respond(card):
        pass

    await room.send(
        Invocation(
            id=message().id,
            platform="memory",
            command=name,
            text=text,
            caller=member(caller),
            community=COMMUNITY,
            room=message().room,
            discreet=True,
            respond=respond,
        )
    )


async def play(story):
    async with ChatRoom(CONFIG) as room:
        sent, undone = [], set()
        for event, n in [("offend", 2), *story]:
            cases = await room.cases()
            case = cases[int(n) % len(cases)] if cases else None
            if event == "offend":
                sent += [
                    message(f"{BAD} {len(sent) + k}", sent_at=room.clock.now()) for k in range(n)
                ]
                await room.send(*sent[-n:])
            elif event == "again":
                await room.send(sent[n % len(sent)])
            elif event == "edit" and not case.is_void:
                await room.say(f"{BAD} edited", id=case.message, edited=True)
            elif event == "appeal":
                await command(room, "ann", "appeal", f"{case.id} a mistake")
            elif event in ("accept", "reject"):
                await command(room, "mod", "appeals", f"{event} {case.id}")
                if event == "accept" and case.appeal and case.appeal.status == "open":
                    undone.add(case.id)
            elif event == "pardon":
                await command(room, "mod", "pardon", str(case.id))
                undone.add(case.id)
            elif event == "wait":
                await room.skip(hours=n)
            check(await room.cases(), sent, undone, room)


def check(cases, sent, undone, room):
    assert sorted(case.message for case in cases) == sorted(each.id for each in sent)
    assert all(map(room.is_deleted, sent))
    assert [case.strikes for case in cases] == [int(case.id not in undone) for case in cases]
    ends = []
    for case in cases:
        mutes = [job for job in case.jobs if job.order.name == "mute"]
        step = min(case.total_strikes, 5)
        assert [job.order.length for job in mutes] == ([STEPS[step]] if step in STEPS else [])
        still = sum(number not in undone for number in (*case.counted, case.id))
        if mutes and case.id not in undone and still >= mutes[0].order.step:
            ends.append(mutes[0].created_at + mutes[0].order.length)
    due = max((end for end in ends if end > room.clock.now()), default=None)
    actual = room.muted_until("ann")
    assert actual == due or abs(actual - due) <= SLACK


@settings(max_examples=8, phases=[Phase.explicit, Phase.generate])
@given(st.lists(events, min_size=6, max_size=14))
@example([("offend", 3), ("appeal", 0), ("accept", 0), ("pardon", 1), ("offend", 1)])
def test_strikes_and_the_mute_always_follow_from_the_cases_that_stand(story):
    with mock.patch.object(MemoryAdapter, "powers", powers):
        asyncio.run(play(story))
