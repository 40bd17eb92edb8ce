"""The labels that the bot's own sources give, each with its sub-labels."""

OWN = {
    "Abuse": ("Profanity", "Insult", "Hate", "Threat"),
    "Porn": ("Minors", "Solicitation", "Mention"),
    "Ad": ("Scam", "Contact", "Promotion", "Invite"),
    "Spam": ("Flood", "Repeat", "Crosspost", "Mentions", "Reactions"),
    "Raid": ("Copies", "Surge"),
    "Custom": ("Flagged",),
    "BanList": ("File", "URL", "CAS", "lols", "Shared"),
    "SelfHarm": (),
    "Unjudged": (),
    "Normal": (),
}
"""Of `local`, the built-in detectors, `links`, `banlists` and moderators' feedback."""

REMOTE = (
    *("Sexy", "Polity", "Illegal", "Terror", "Violence", "ImageText", "KnownImage"),
    *("Other", "Unsafe", "Unknown"),
)
"""What the built-in remote providers are known to add. A service may pass on others."""

NEVER_REVIEW = ("Spam/Flood", "Spam/Repeat", "Spam/Crosspost")
"""The detectors that only block, and judge no image or link preview."""
