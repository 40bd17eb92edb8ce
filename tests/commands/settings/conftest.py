"""The admin of the stories about settings."""

import pytest


@pytest.fixture
def admin(group):
    """An administrator of the Telegram group who has every right."""
    member = group.member("Ada")
    group.promote(member, info=True)
    return member
