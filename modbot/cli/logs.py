"""The setup of the log on standard error."""

import json
import logging
from datetime import UTC, datetime

from modbot.errors import describe


class _Formatter(logging.Formatter):
    """A log formatter that leaves out the messages of other libraries' exceptions."""

    def formatException(self, ei: "logging._SysExcInfoType") -> str:
        # A library's exception can quote a URL with a token in it, or a member's text.
        return describe(ei[1]) if ei[1] else ""


class _JsonFormatter(_Formatter):
    """A log formatter that writes one JSON object a line."""

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
        }
        if record.exc_info:
            entry["error"] = self.formatException(record.exc_info)
        return json.dumps(entry)


def start_logging(style: str, level: int = logging.INFO) -> None:
    """Log the bot at `level`, and its libraries only when they warn."""
    handler = logging.StreamHandler()
    kind = _JsonFormatter if style == "json" else _Formatter
    handler.setFormatter(kind("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    for package in ("modbot", "modbot_adapters"):
        logging.getLogger(package).setLevel(level)
