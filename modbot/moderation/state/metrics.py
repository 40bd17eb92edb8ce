"""The bot's counters."""

from prometheus_client import CollectorRegistry, Counter, Gauge


class Metrics:
    """The Prometheus metrics. Labels are kinds and names, never a member or their text."""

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
        self.cases = Counter("modbot_cases", "Cases made", ["rule"], registry=self.registry)
        self.actions = Counter(
            "modbot_actions", "Actions that ended", ["action", "status"], registry=self.registry
        )
        self.providers = Counter(
            "modbot_provider_requests",
            "Calls, failures, and requests skipped under load; brought up to date each minute",
            ["provider", "kind"],
            registry=self.registry,
        )
        self.due = Gauge("modbot_due_actions", "Actions waiting now", registry=self.registry)
        self.connected = Gauge(
            "modbot_connected",
            "Whether a platform can be acted on",
            ["platform"],
            registry=self.registry,
        )
