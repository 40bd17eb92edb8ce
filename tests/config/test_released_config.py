"""A config that was written for release 0.1.0."""

import shutil
from pathlib import Path


def test_a_config_with_every_key_is_valid_though_it_earns_a_newer_warning(modbot):
    shutil.copy(Path(__file__).with_name("released_config.yaml"), "modbot.yaml")
    Path("words.txt").write_text("rivalword\n")
    result = modbot("validate")
    assert (result.code, "also bans on a Review" in result.out + result.err) == (0, True)
