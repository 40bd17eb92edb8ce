"""The provider's settings, and what merely loading them costs."""

import subprocess
import sys

import pytest
from pydantic import ValidationError

from modbot.providers.tencent import TencentProvider


def load(**typed):
    return TencentProvider.settings_model(**{"secret_id": "id", "secret_key": "key"} | typed)


def test_values_are_read_as_people_paste_them():
    settings = load(secret_key=" key\n", token="", endpoint="TMS.example.org")
    assert settings.secret_key.get_secret_value() == "key"
    assert (settings.token, settings.endpoint) == (None, "https://tms.example.org/")


def test_the_default_rate_limit_follows_the_type():
    assert load().rate_limit == 1000
    assert load(type="TEXT_AIGC").rate_limit == 50
    assert load(type="TEXT_AIGC", rate_limit=80).rate_limit == 80


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("secret_key", "", "is empty"),
        ("secret_id", "hunter2\nhunter2", "line break"),
        ("endpoint", "ftp://example.org", "expected an address"),
        ("endpoint", "https://me:hunter2@example.org", "expected an address"),
        ("endpoint", "https://example.org:99999", "expected an address"),
        ("endpoint", "https://999.1.1.1", "expected an address"),
        ("endpoint", "https://[:::]", "expected an address"),
        ("endpoint", "https://example.org/v2", "no path"),
        ("region", "Singapore 1", "ap-singapore"),
        ("signature_method", "MD5", "HmacSHA256"),
        ("biz_type", "a-b", "underscores"),
        ("rate_limit", 0, "greater than or equal to 1"),
    ],
)
def test_a_bad_value_names_its_key_and_cause(key, value, cause):
    with pytest.raises(ValidationError, match=cause) as raised:
        load(**{key: value})
    assert [error["loc"] for error in raised.value.errors()] == [(key,)]
    assert "hunter2" not in str(raised.value)


def test_building_the_provider_imports_no_http_library():
    script = (
        "import sys, modbot; from modbot.providers.tencent import TencentProvider as P;"
        "P(P.settings_model(secret_id='a', secret_key='b'), modbot.Clock());"
        "print(sorted({'httpx', 'aiohttp'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


@pytest.mark.parametrize(
    ("endpoint", "images"),
    [
        (None, "https://ims.tencentcloudapi.com/"),
        ("tms.intl.tencentcloudapi.com", "https://ims.intl.tencentcloudapi.com/"),
        ("tms.example.org", "https://tms.example.org/"),
    ],
)
def test_images_go_to_tencent_only_if_text_does(endpoint, images):
    assert load(endpoint=endpoint).image_address == images
