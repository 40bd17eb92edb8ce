"""Loads a config from text."""

import textwrap
from pathlib import Path

from modbot.config.load import load_config


def config_from(text):
    Path("modbot.yaml").write_text(textwrap.dedent(text), encoding="utf-8")
    return load_config(None)
