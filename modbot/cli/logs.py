"""Sets up the log on standard error."""

import logging

from modbot.errors import describe


class _Formatter(logging.Formatter):
    def formatException(self, ei: "logging._SysExcInfoType") -> str:
        # A library's exception can quote a URL with a token in it, or a member's text.
        return describe(ei[1]) if ei[1] else ""


def start_logging(level: int = logging.INFO) -> None:
    """Log the bot at `level`, and its libraries only when they warn."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    for package in ("modbot", "modbot_adapters"):
        logging.getLogger(package).setLevel(level)
