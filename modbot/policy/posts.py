"""A member's count of posts, which tells a newcomer from a regular."""

import re
from datetime import datetime, timedelta

from modbot.values.chat import Message
from modbot.values.standing import Activity, Standing

REGULAR = 5
"""The posts that make a regular."""

_APART = timedelta(minutes=10)
_TIMES_KEPT = 20
_COMMAND = re.compile(r"/[A-Za-z]")


def counts_as_post(message: Message, last_counted: datetime | None) -> bool:
    """For a message that passed. A burst of greetings must not make a regular."""
    if message.edited or _COMMAND.match(message.text):
        return False
    return last_counted is None or message.sent_at - last_counted >= _APART


def with_post(activity: Activity, at: datetime) -> Activity:
    times = activity.post_times
    if activity.posts < _TIMES_KEPT:
        times = f"{times} {int(at.timestamp())}".lstrip()
    return activity._replace(posts=activity.posts + 1, posted_at=at, post_times=times)


def posts_of(standing: Standing, before: datetime | None = None) -> int:
    """The count now, or as it was `before` a time. Past the times kept, it is today's count."""
    activity = standing.activity
    posts = activity.posts if activity else 0
    if activity and before:
        earlier = sum(int(time) < int(before.timestamp()) for time in activity.post_times.split())
        posts = earlier if earlier < _TIMES_KEPT else posts
    return max(posts, REGULAR) if standing.is_regular or standing.pin == 0 else posts
