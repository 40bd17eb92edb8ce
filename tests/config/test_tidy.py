"""The `tidy` key."""

from datetime import timedelta

import pytest

from modbot.errors import InputError
from tests.harness.configs import config_from


@pytest.mark.parametrize(
    ("top", "own", "merged"),
    [
        ("{}", "{}", (None, False, False)),
        ("on", "{}", (timedelta(minutes=10), True, True)),
        ("on", "off", (None, False, False)),
        ("on", "{notices: off}", (None, True, True)),
        ("{joins: true}", "{notices: 1h}", (timedelta(hours=1), False, True)),
    ],
)
def test_a_community_changes_only_the_keys_that_it_sets(top, own, merged):
    config = config_from(f"tidy: {top}\ncommunities:\n  discord:1:\n    tidy: {own}")
    tidy = config.scope(["discord:1"]).tidy
    assert (tidy.notices, tidy.commands, tidy.joins) == merged


@pytest.mark.parametrize(
    ("given", "said"),
    [("10m", "expected on, off"), ("{notices: 3d}", "1d at the latest"), ("{notices: 5}", "unit")],
)
def test_a_mistake_is_explained(given, said):
    with pytest.raises(InputError, match=said):
        config_from(f"tidy: {given}")
