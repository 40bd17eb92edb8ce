"""The stand-in, and providers and official clients that are pointed at it."""

import asyncio
import json

import pytest
from tencentcloud.common.credential import Credential
from tencentcloud.common.profile.client_profile import ClientProfile
from tencentcloud.common.profile.http_profile import HttpProfile
from tencentcloud.tms.v20201229.models import TextModerationRequest
from tencentcloud.tms.v20201229.tms_client import TmsClient

from tests.standins.tencent import SECRET_ID, SECRET_KEY, TencentStandIn


@pytest.fixture
async def tencent():
    async with TencentStandIn() as stand_in:
        yield stand_in


@pytest.fixture
def connect(tencent, provider_for):
    """Build a provider whose pauses between retries take no time, and are kept in `pauses`."""

    def build(**settings):
        return provider_for("tencent", tencent, **settings)

    build.pauses = provider_for.pauses
    return build


@pytest.fixture
def sdk(tencent):
    """Call the stand-in with the official SDK."""

    async def call(params, sign="TC3", verb="POST", id=SECRET_ID, key=SECRET_KEY, token=None):
        http = HttpProfile(protocol="http", endpoint=tencent.host, reqMethod=verb, reqTimeout=10)
        profile = ClientProfile("TC3-HMAC-SHA256" if sign == "TC3" else sign, http)
        client = TmsClient(Credential(id, key, token), "ap-singapore", profile)
        request = TextModerationRequest()
        request.from_json_string(json.dumps(params))
        return await asyncio.to_thread(client.TextModeration, request)

    return call
