"""`modbot health`: asks a running bot's `/healthz`, as the container's health check does."""

import http.client
import sys
from pathlib import Path

from modbot.config.load import load_config
from modbot.config.schema import ConfigFile
from modbot.errors import InputError, SetupError

_EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def health(path: Path | None) -> None:
    config = load_config(path, ignore=ConfigFile.model_fields.keys() - {"monitoring"})
    if (settings := config.file.monitoring) is None:
        raise InputError("Set `monitoring: {port: 9464}` in the config, and restart the bot.")
    host = _EVERYWHERE.get(settings.host, settings.host)
    connection = http.client.HTTPConnection(host, settings.port, timeout=5)
    try:
        connection.request("GET", "/healthz")
        response = connection.getresponse()
        print(response.read().decode(errors="replace"))
    except (OSError, http.client.HTTPException):
        raise SetupError(f"No bot answers on {host}:{settings.port}.") from None
    finally:
        connection.close()
    sys.exit(0 if response.status == 200 else 1)
