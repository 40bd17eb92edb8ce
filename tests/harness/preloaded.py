"""What a forked process need not load again. Only the server that forks them imports it."""

import gc
import importlib

from modbot.providers.local.lexicon import built_in_lexicon

for name in (
    "modbot.cli.app",
    "modbot.runtime.bot",
    "modbot_adapters.discord",
    "modbot_adapters.telegram",
    "sqlalchemy.dialects.postgresql",
    "sqlalchemy.dialects.sqlite",
    "tests.harness.forking",
):
    importlib.import_module(name)
built_in_lexicon()
gc.freeze()
