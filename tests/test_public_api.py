"""What `modbot` exports."""

import pytest

import modbot


def test_every_exported_name_can_be_imported():
    lazy = {name for names in modbot._HOMES.values() for name in names.split()}
    assert lazy == set(modbot.__all__)
    assert all(getattr(modbot, name) is not None for name in modbot.__all__)


def test_internal_names_are_not_reachable_from_the_top():
    with pytest.raises(ImportError):
        from modbot import Store  # noqa: F401
