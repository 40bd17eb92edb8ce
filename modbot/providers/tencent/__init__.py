"""Tencent Cloud's Text Moderation System."""

from modbot.providers.tencent.provider import TencentProvider

__all__ = ["TencentProvider"]
