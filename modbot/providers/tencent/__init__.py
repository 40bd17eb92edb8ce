"""Tencent Cloud's text and image moderation."""

from modbot.providers.tencent.provider import TencentProvider

__all__ = ["TencentProvider"]
