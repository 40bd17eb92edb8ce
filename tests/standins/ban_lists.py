"""CAS, lols, and a host of a list of ids. The first two follow their clients' source code."""

from aiohttp import web

from tests.standins.service import Service, require


class _BanService(Service):
    def __init__(self):
        super().__init__()
        self.listed = set()

    @property
    def url(self):
        return f"http://{self.host}{self.path}"

    def _admit(self, request, body, call):
        call.params = dict(request.query)
        call.text = call.params.get(self.parameter, "")
        require(request.method == "GET" and call.text.isdecimal(), "bad id")

    def _rejected(self, error):
        return web.json_response({"ok": False, "description": error}, status=400)


class CasStandIn(_BanService):
    path, parameter = "/check", "user_id"

    def _answer(self, call):
        return web.json_response({"ok": call.text in self.listed})


class LolsStandIn(_BanService):
    path, parameter = "/account", "id"

    def _answer(self, call):
        return web.json_response({"ok": True, "banned": call.text in self.listed})


class IdListStandIn(_BanService):
    path = "/ids.txt"

    def _admit(self, request, body, call):
        call.params = dict(request.query)
        require(request.method == "GET", "bad method")

    def _answer(self, call):
        return web.Response(text="\n".join(self.listed))
