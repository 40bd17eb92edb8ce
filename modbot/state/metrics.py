"""The bot's counters."""

from prometheus_client import CollectorRegistry, Counter


class Metrics:
    """Labels are kinds and names, never a member or their text."""

    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        self.unread = Counter(
            "modbot_unread_content",
            "Message content of a kind that the adapter does not know",
            ["platform", "kind"],
            registry=self.registry,
        )
        self.images = Counter(
            "modbot_images",
            "Images, by whether they were judged, skipped, unreadable, failed or overflowed",
            ["outcome"],
            registry=self.registry,
        )
        self.messages = Counter("modbot_messages", "Messages taken in", registry=self.registry)
        self.dropped = Counter(
            "modbot_dropped",
            "Events that went unjudged",
            ["platform", "cause"],
            registry=self.registry,
        )
