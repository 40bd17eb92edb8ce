"""The options of a PostgreSQL URL, which hosts write for libpq, in the terms that asyncpg takes."""

import logging
import ssl
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from sqlalchemy import URL

from modbot.errors import SetupError
from modbot.text.nearest_name import nearest_name

log = logging.getLogger(__name__)

_CONNECT_TIMEOUT = 10  # Seconds.
_COMMAND_TIMEOUT = 300

_KEPT_IN_THE_URL = {
    *("host", "port", "user", "password", "passfile", "database", "service", "servicefile"),
    *("target_session_attrs", "krbsrvname", "gsslib", "direct_tls", "dsn"),
    "prepared_statement_cache_size",
}
# asyncpg reads these only from a URL of its own.
_TLS = {
    *("sslrootcert", "sslcert", "sslkey", "sslpassword", "sslcrl", "sslnegotiation"),
    *("ssl_min_protocol_version", "ssl_max_protocol_version"),
}
_FOR_THE_SERVER = {"application_name", "options"}
_PROTECTIONS_IT_LACKS = {"channel_binding", "gssencmode"}
# These tune other drivers and their pools.
_IGNORED = {
    *("keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count"),
    *("tcp_user_timeout", "client_encoding", "fallback_application_name", "load_balance_hosts"),
    *("sslsni", "sslcompression", "pgbouncer", "connection_limit", "pool_timeout", "supa"),
}
_TRANSLATED = {"sslmode", "ssl", "connect_timeout", "dbname"}
_KNOWN = _KEPT_IN_THE_URL | _TLS | _FOR_THE_SERVER | _PROTECTIONS_IT_LACKS | _IGNORED | _TRANSLATED
_SSL_MODES = {"true": "require", "1": "require", "no-verify": "require", "false": "disable"}


def for_asyncpg(url: URL) -> tuple[URL, dict[str, Any]]:
    """The URL and the `connect_args` of an engine. Raises `SetupError`."""
    given = {key: values[-1] for key, values in url.normalized_query.items()}
    if given.get("schema") == "public":  # Prisma's way to name the default.
        del given["schema"]
    for key in sorted(given.keys() - _KNOWN):
        hint = nearest_name(key, sorted(_KNOWN), otherwise="remove it")
        raise SetupError(f"The database URL has the unknown option '{key}'; {hint}")
    arguments: dict[str, Any] = {
        "timeout": _seconds(given.get("connect_timeout", "0")) or _CONNECT_TIMEOUT,
        "command_timeout": _COMMAND_TIMEOUT,
        "server_settings": {key: given[key] for key in given.keys() & _FOR_THE_SERVER},
        **_tls_arguments(given),
    }
    kept = {key: value for key, value in url.query.items() if key in _KEPT_IN_THE_URL}
    return url.set(query=kept, database=given.get("dbname")), arguments


def _seconds(typed: str) -> int:
    try:
        return max(int(typed), 0)
    except ValueError:
        raise SetupError("The database URL's connect_timeout must be in whole seconds.") from None


def _tls_arguments(given: dict[str, str]) -> dict[str, Any]:
    mode = given.get("sslmode") or given.get("ssl")
    if mode in ("require", "verify-ca", "verify-full"):  # The driver's error names no file.
        for key in given.keys() & {"sslrootcert", "sslcert", "sslkey", "sslcrl"}:
            if given[key] != "system" and not Path(given[key]).is_file():
                raise SetupError(f"The database URL's {key} is {given[key]}, which is no file.")
    if given.get("sslrootcert") == "system":  # As in libpq, this means `verify-full`.
        context = ssl.create_default_context()
        if "sslcert" in given:
            context.load_cert_chain(given["sslcert"], given.get("sslkey"), given.get("sslpassword"))
        return {"ssl": context}
    arguments = {}
    if mode:
        arguments["ssl"] = _SSL_MODES.get(mode, mode)
    for key in _PROTECTIONS_IT_LACKS:
        if given.get(key) == "require":
            arguments.setdefault("ssl", "require")
            if mode != "verify-full":
                log.warning(
                    "The database driver has no %s. To be sure of the server, put "
                    "sslmode=verify-full and sslrootcert=system, or a file, in the URL.",
                    key,
                )
    if options := {key: given[key] for key in given.keys() & _TLS}:
        arguments["dsn"] = f"postgresql://?{urlencode(options)}"
    return arguments
