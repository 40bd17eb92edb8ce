"""The file host of either platform."""

import asyncio

from aiohttp import web


class FileHost:
    def __init__(self):
        self._files = {}
        self.requests = []
        self.answers = []
        """Responses to give before any file is served."""
        self.asked = asyncio.Event()
        self.open = asyncio.Event()
        """Clear it to keep downloads waiting."""
        self.open.set()

    def add(self, data):
        name = f"file_{len(self._files)}"
        self._files[name] = data
        return name

    async def serve(self, request):
        self.requests.append(request)
        self.asked.set()
        await self.open.wait()
        if self.answers:
            return self.answers.pop(0)
        if (data := self._files.get(request.match_info["name"])) is None:
            raise web.HTTPNotFound
        response = web.Response(body=data)
        response.enable_chunked_encoding()  # So that no header gives the size away.
        return response
