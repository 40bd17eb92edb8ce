"""Rate limits. They run on real time, because discord.py waits them out on real time."""

import math
import time


class RateLimited(Exception):
    """An endpoint's own limit, which no header announces."""

    def __init__(self, retry_after):
        self.retry_after = retry_after


def too_many(retry_after, *, everywhere=False):
    """Return the status, body and headers of a 429."""
    body = {
        "code": 0,
        "message": "You are being rate limited.",
        "retry_after": retry_after,
        "global": everywhere,
    }
    # Without `Via`, a client takes the answer for a block by Cloudflare.
    return 429, body, {"Via": "1.1 google", "Retry-After": str(math.ceil(retry_after))}


class RateLimits:
    """`calls` in `seconds` for each endpoint in each channel or server, and 50 a second in all."""

    def __init__(self, calls=5, seconds=5.0):
        self._calls = calls
        self._seconds = seconds
        self._windows = {}

    def admit(self, call):
        """Return a 429 or None, and the headers that describe the bucket."""
        left, wait = self._take("global", 50, 1.0)
        if left < 0:
            return too_many(wait, everywhere=True), {}
        place = call.ids.get("channel_id") or call.ids.get("guild_id")
        left, wait = self._take((call.name, place), self._calls, self._seconds)
        headers = {
            "X-RateLimit-Bucket": call.name,
            "X-RateLimit-Limit": str(self._calls),
            "X-RateLimit-Remaining": str(max(left, 0)),
            "X-RateLimit-Reset": f"{time.time() + wait:.3f}",
            "X-RateLimit-Reset-After": f"{wait:.3f}",
        }
        return (too_many(wait) if left < 0 else None), headers

    def _take(self, bucket, calls, seconds):
        now = time.monotonic()
        end, left = self._windows.get(bucket, (now, 0))
        if end <= now:
            end, left = now + seconds, calls
        self._windows[bucket] = (end, left - 1)
        return left - 1, math.ceil((end - now) * 1000) / 1000
