"""A pooler in session mode before a real PostgreSQL, as hosts run one: it demands TLS, and refuses
the start-up parameters that PgBouncer refuses."""

import asyncio
import contextlib
import ssl
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

_SSL_REQUEST = (80877103).to_bytes(4)
_ACCEPTED = {
    *("user", "database", "application_name", "client_encoding"),
    *("datestyle", "timezone", "standard_conforming_strings"),
}


def write_certificate(path):
    """A self-signed certificate for localhost, with its key."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name, day = x509.Name.from_rfc4514_string("CN=localhost"), timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    Path(path).write_bytes(certificate.public_bytes(pem) + private)


@contextlib.asynccontextmanager
async def pgbouncer(server_port, certificate):
    """Yields the port that it listens on."""
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificate)

    async def serve(reader, writer):
        with contextlib.closing(writer), contextlib.suppress(OSError, asyncio.IncompleteReadError):
            if await _packet(reader) != _SSL_REQUEST:
                _refuse(writer, "SSL required")
                return
            writer.write(b"S")
            await writer.start_tls(context)
            startup = await _packet(reader)
            for name in startup[4:-2].decode().split("\0")[::2]:
                if name.lower() not in _ACCEPTED:
                    _refuse(writer, f"unsupported startup parameter: {name}")
                    return
            from_server, to_server = await asyncio.open_connection("127.0.0.1", server_port)
            to_server.write((len(startup) + 4).to_bytes(4) + startup)
            await asyncio.gather(_relay(reader, to_server), _relay(from_server, writer))

    with contextlib.closing(await asyncio.start_server(serve, "127.0.0.1", 0)) as listener:
        yield listener.sockets[0].getsockname()[1]


async def _packet(reader):
    return await reader.readexactly(int.from_bytes(await reader.readexactly(4)) - 4)


def _refuse(writer, why):
    fields = f"SFATAL\0C08P01\0M{why}\0\0".encode()
    writer.write(b"E" + (len(fields) + 4).to_bytes(4) + fields)


async def _relay(reader, writer):
    with contextlib.closing(writer):
        while data := await reader.read(65536):
            writer.write(data)
