"""Which proxy applies, and that every connection out goes through it."""

import asyncio
import logging
import socket
import ssl
from datetime import UTC, datetime, timedelta
from pathlib import Path

import aiohttp
import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer as Server
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from modbot import Attachment, SetupError
from modbot.errors import InputError
from modbot.proxy import Proxy
from modbot.proxy_connector import ProxyConnector, ProxyFailed
from tests.harness.configs import config_from
from tests.harness.platforms import BAD, always, job
from tests.standins.proxy import ProxyStandIn
from tests.standins.tencent import TencentStandIn
from tests.standins.tianyu import TianyuStandIn


@pytest.fixture(params=["http", "socks5"])
async def proxy(request, monkeypatch, caplog):
    """Fails the test if a connection went round it, or its password reached the log."""
    ports, connect = [], socket.socket.connect

    def noting(self, address):
        ports.append(address[1])
        return connect(self, address)

    caplog.set_level(logging.DEBUG)
    monkeypatch.setattr(socket.socket, "connect", noting)
    async with ProxyStandIn(request.param) as proxy:
        yield proxy
    assert sorted(p for p in ports if p != proxy.port) == sorted(p for _, p in proxy.relayed)
    assert not [each for each in caplog.get_records("call") if "s3cret" in each.getMessage()]


async def test_all_of_discord_goes_through_it(proxy, discord, server, on_discord):
    bot = await on_discord(f"proxy: {proxy.url()}")
    alice = server.member("alice")
    bad = alice.say(BAD)
    await bot.settled()
    answer = await alice.command("privacy")
    file = Attachment(key="", source=discord.upload(b"data")["url"])

    assert await bot.platforms.adapters["discord"].fetch(file, 10) == b"data"
    assert bad.deleted
    assert answer.text
    assert all(part in proxy.sent for part in (b"websocket", b"DELETE ", b"/interactions/"))


async def test_telegram_a_provider_and_the_webhook_follow_dotenv(proxy, scene, telegram, clock):
    async def receive(request):
        return web.Response(status=204)

    app = web.Application()
    app.router.add_post("/hook", receive)
    Path(".env").write_text(f"all_proxy={proxy.url()}\n")
    async with Server(app) as hook, TencentStandIn(now=lambda: clock.now().timestamp()) as tencent:
        await scene.start(
            f"providers: [{tencent.settings | {'use': 'tencent'}}]\n"
            f"actions: {{webhook: {{url: '{hook.make_url('/hook')}', secret: key}}}}\n"
            + always("delete, webhook")
        )
        assert await scene.say(scene.ann, BAD)
    file = Attachment(key="", source=telegram.photo(b"data")[1]["file_id"])

    assert await scene.bot.platforms.adapters["telegram"].fetch(file, 10) == b"data"
    assert [(call.text, bool(call.error)) for call in tencent.calls] == [(BAD, False)]
    assert job(await scene.case(1), "webhook").status == "done"


@pytest.mark.parametrize("is_right", [True, False])
async def test_doctor_goes_through_it(proxy, modbot, discord, telegram, is_right):
    async with TianyuStandIn() as tianyu:
        keys = {"secret_id": tianyu.secret_id, "secret_key": tianyu.secret_key}
        page = {"url": "http://127.0.0.1", "tianyu": keys | {"endpoint": f"http://{tianyu.host}"}}
        Path("modbot.yaml").write_text(
            f"proxy: {proxy.url() if is_right else proxy.url('s3cret-but-wrong')}\n"
            f"platforms:\n  {discord.config}\n  {telegram.config}\nverification: {page}"
        )
        result = await asyncio.to_thread(modbot, "doctor")
    assert f"Failed: {0 if is_right else 3}." in result.out, result.out
    assert bool(proxy.relayed) == is_right
    assert "s3cret" not in result.out + result.err


def certificates():
    """A server's context for localhost, and a client's that trusts it."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=localhost")
    draft = x509.CertificateBuilder(name, name, key.public_key(), 1, now, now + timedelta(days=1))
    pem = serialization.Encoding.PEM
    public = draft.sign(key, hashes.SHA256()).public_bytes(pem)
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    Path("server.pem").write_bytes(secret + public)
    server, client = (ssl.SSLContext(p) for p in (ssl.PROTOCOL_TLS_SERVER, ssl.PROTOCOL_TLS_CLIENT))
    server.load_cert_chain("server.pem")
    client.load_verify_locations(cadata=public.decode())
    return server, client


async def test_https_is_tunnelled_by_name_and_still_verified(proxy):
    async def headers(request):
        return web.json_response(list(request.headers))

    async def get(address, trusted):
        pool = ProxyConnector(Proxy(address).address_for, trusted)
        async with aiohttp.ClientSession(connector=pool) as session:
            return await (await session.get(f"https://localhost:{server.port}/")).json()

    (own, trusting), app = certificates(), web.Application()
    app.router.add_get("/", headers)
    server = Server(app)
    await server.start_server(ssl=own)
    assert "Proxy-Authorization" not in await get(proxy.url(), trusting)
    assert proxy.relayed == [("localhost", server.port)]
    with pytest.raises(aiohttp.ClientError):
        await get(proxy.url(), True)
    with pytest.raises(ProxyFailed) as refused:
        await get(proxy.url("s3cret-but-wrong"), trusting)
    await server.close()
    assert refused.value.__context__ is None
    assert "s3cret" not in repr(refused.value)


@pytest.mark.parametrize(
    ("no_proxy", "url", "is_direct"),
    [
        ("*", "https://a.example", True),
        ("localhost, .a.example", "https://api.a.example/x", True),
        ("a.example", "wss://a.example", True),
        ("a.example", "https://bada.example", False),
        ("a.example:443", "https://a.example", True),
        ("a.example:8443", "https://a.example", False),
        ("10.0.0.0/8", "http://10.1.2.3:11434", True),
        ("::1", "http://[::1]:11434", True),
    ],
)
def test_no_proxy_applies_to_the_configs_proxy_too(no_proxy, url, is_direct):
    Path(".env").write_text(f"no_proxy={no_proxy}")
    chosen = config_from("proxy: socks5h://p:1").proxy.address_for(url)
    assert chosen == (None if is_direct else "socks5://p:1")


def test_the_config_outranks_the_environment_and_that_outranks_dotenv(monkeypatch):
    def chosen(config="", url="wss://a.example"):
        return config_from(config).proxy.address_for(url)

    assert chosen() is None
    Path(".env").write_text("ALL_PROXY=socks://all:1\nhttps_proxy=saved:1")
    assert (chosen(), chosen(url="http://a.example")) == ("http://saved:1", "socks5://all:1")
    monkeypatch.setenv("HTTPS_PROXY", "http://exported:1")
    assert (chosen(), chosen("proxy: http://own:1")) == ("http://exported:1", "http://own:1")


@pytest.mark.parametrize("typed", ["socks4://a:s3cret@p:1", "http://a:s3cret/x@p", "a:s3cret"])
def test_an_unusable_address_is_named_and_not_quoted(typed, monkeypatch):
    with pytest.raises(InputError, match="proxy: expected an address") as in_file:
        config_from(f"proxy: {typed}")
    monkeypatch.setenv("all_proxy", typed)
    config = config_from("")
    with pytest.raises(SetupError, match="ALL_PROXY: expected an address") as in_variable:
        config.proxy.address_for("https://a.example")
    assert "s3cret" not in f"{in_file.value} {in_variable.value} {config.proxy}"
