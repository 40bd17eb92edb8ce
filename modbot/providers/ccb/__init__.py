"""CCB Cloud's content security service, a private deployment of Tencent Cloud's API."""

from modbot.providers.ccb.provider import CcbProvider

__all__ = ["CcbProvider"]
