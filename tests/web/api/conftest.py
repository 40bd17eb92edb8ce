"""The API on loopback, and the official SDK pointed at it."""

import asyncio
import base64
import contextlib
import json

import pytest
from tencentcloud.common.credential import Credential
from tencentcloud.common.exception import TencentCloudSDKException
from tencentcloud.common.profile.client_profile import ClientProfile
from tencentcloud.common.profile.http_profile import HttpProfile
from tencentcloud.tms.v20201229.models import TextModerationRequest
from tencentcloud.tms.v20201229.tms_client import TmsClient

from modbot.judging.judge import Judge
from modbot.web.api.server import listening
from modbot.web.api.service import ModerationApi
from tests.harness.configs import config_from

CONFIG = """
libraries: {coins: {words: [examplecoin]}}
serve:
  keys:
    - {secret_id: app, secret_key: app-key}
    - {secret_id: slow, secret_key: slow-key, rate_limit: 2}
  biz_types:
    kids: {libraries: {sweets: {words: [toffee], suggestion: Review}}, links: {block_invites: true}}
"""


class Api:
    def __init__(self, url):
        self.url = url
        self.host = url.removeprefix("http://")

    def client(self, sign="TC3-HMAC-SHA256", verb="POST", id="app", key=None):
        http = HttpProfile(protocol="http", endpoint=self.host, reqMethod=verb, reqTimeout=20)
        credential = Credential(id, key or f"{id}-key")
        return TmsClient(credential, "ap-singapore", ClientProfile(sign, http))

    async def moderate(self, text, client=None, **fields):
        request = TextModerationRequest()
        content = base64.b64encode(text.encode()).decode()
        request.from_json_string(json.dumps({"Content": content, **fields}))
        return await asyncio.to_thread((client or self.client()).TextModeration, request)

    async def error(self, parameters, client=None, action="TextModeration"):
        """The code that the SDK raises, or None."""
        try:
            await asyncio.to_thread((client or self.client()).call_json, action, parameters)
        except TencentCloudSDKException as error:
            return error.code
        return None


@pytest.fixture
async def start_api(clock):
    async with contextlib.AsyncExitStack() as stack:

        async def start(text=CONFIG):
            judge = await stack.enter_async_context(contextlib.aclosing(Judge(clock, print)))
            service = ModerationApi(config_from(text), judge, clock)
            [url] = await stack.enter_async_context(listening(service, "127.0.0.1", 0))
            return Api(url)

        yield start


@pytest.fixture
async def api(start_api):
    return await start_api()
