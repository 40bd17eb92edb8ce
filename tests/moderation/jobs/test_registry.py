"""Kinds of job, and the actions behind them."""

from modbot.moderation.jobs.registry import ActionRegistry
from modbot.plugins.storage import MemoryBackend
from modbot.values.job_kinds import JOB_KINDS
from tests.harness.configs import config_from

RELEASED = """answer approve ban challenge complain deadline decline delete escalate feedback hold
kick lockdown log mute notice overdue prompt refresh remind retract unban unmute warn withhold"""


def test_every_kind_of_job_has_an_action(clock):
    actions = ActionRegistry(clock, MemoryBackend(), print)
    actions.load(config_from("").actions)
    assert [name for name in JOB_KINDS if actions.get(name) is None] == []


def test_the_names_that_a_release_has_stored_are_still_known():
    assert set(RELEASED.split()) <= JOB_KINDS.keys()
