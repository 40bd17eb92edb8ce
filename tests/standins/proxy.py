"""A proxy on loopback that speaks HTTP and SOCKS5, and demands its password."""

import asyncio
import base64
import contextlib
import re
import socket
from urllib.parse import quote, urlsplit

NAME, PASSWORD = "ann", "s3cret/%:@"


def _without_origin(chunk):
    """A proxy is asked for a whole URL, and asks the server for its path."""
    return re.sub(rb"\A([A-Z]+ )http://[^/]+", rb"\1", chunk)


class ProxyStandIn:
    def __init__(self, scheme):
        self.scheme = scheme
        self.relayed = []
        """The host and port of each connection that it made."""
        self.sent = bytearray()
        """All that clients sent through it."""
        self.is_down = False
        self._tasks = set()

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", 0)
        self.port = self._server.sockets[0].getsockname()[1]
        return self

    async def __aexit__(self, *_):
        self._server.close()
        self.hang_up()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    def url(self, password=PASSWORD):
        return f"{self.scheme}://{NAME}:{quote(password, safe='')}@127.0.0.1:{self.port}"

    def hang_up(self):
        for task in self._tasks:
            task.cancel()

    async def _serve(self, reader, writer):
        self._tasks.add(asyncio.current_task())
        greet = self._greet_by_http if self.scheme == "http" else self._greet_by_socks
        ended = (OSError, asyncio.IncompleteReadError, asyncio.CancelledError)
        with contextlib.closing(writer), contextlib.suppress(*ended):
            if not self.is_down and (found := await greet(reader, writer)):
                await self._relay(reader, writer, *found)

    async def _greet_by_http(self, reader, writer):
        head = await reader.readuntil(b"\r\n\r\n")
        login = b"Proxy-Authorization: Basic " + base64.b64encode(f"{NAME}:{PASSWORD}".encode())
        if login + b"\r\n" not in head:
            writer.write(b"HTTP/1.1 407 Who?\r\nConnection: close\r\nContent-Length: 0\r\n\r\n")
            return None
        method, address, _ = head.decode().split(" ", 2)
        if method == "CONNECT":
            writer.write(b"HTTP/1.1 200 OK\r\n\r\n")
            address, head = f"//{address}", b""
        return urlsplit(address).hostname, urlsplit(address).port, head

    async def _greet_by_socks(self, reader, writer):
        async def counted():
            return await reader.readexactly((await reader.readexactly(1))[0])

        await reader.readexactly(1)
        if 2 not in await counted():
            writer.write(b"\x05\xff")
            return None
        writer.write(b"\x05\x02")
        await reader.readexactly(1)
        is_right = (await counted(), await counted()) == (NAME.encode(), PASSWORD.encode())
        writer.write(bytes([1, not is_right]))
        if not is_right:
            return None
        is_name = (await reader.readexactly(4))[3] == 3
        host = (await counted()).decode() if is_name else socket.inet_ntoa(await reader.read(4))
        port = int.from_bytes(await reader.readexactly(2))
        writer.write(b"\x05\x00\x00\x01" + bytes(6))
        return host, port, b""

    async def _relay(self, reader, writer, host, port, head):
        async def copy(source, sink, kept):
            with contextlib.closing(sink):
                while chunk := await source.read(65536):
                    kept += chunk
                    sink.write(_without_origin(chunk))

        self.relayed.append((host, port))
        self.sent += head
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", port)
        far_writer.write(_without_origin(head))
        await asyncio.gather(
            copy(reader, far_writer, self.sent), copy(far_reader, writer, bytearray())
        )
