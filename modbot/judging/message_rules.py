"""The verdicts of rules that match a message itself, and their grounds in words."""

from modbot.config.locales.catalogue import Catalogue
from modbot.policy.rules import Policy
from modbot.values.chat import Message
from modbot.values.verdicts import Tag, Verdict

LABEL = "Rule"


def rule_verdicts(policy: Policy, message: Message) -> list[Verdict]:
    """One for each rule that the message fits. `decide` tests the conditions on the member."""
    subjects = policy.subjects_of(message, message.sent_at)
    verdicts = []
    for rule, conditions in policy.message_rules:
        tags: list[Tag] = []
        for key, condition, value in conditions:
            if condition.reads not in subjects:
                continue
            if not (found := condition.test(value, subjects[condition.reads])):
                break
            items = found if isinstance(found, list | tuple) else [value]
            tags += [Tag(sub_label=key, keyword=str(item)) for item in items]
        else:
            verdicts.append(_verdict_of(rule.name, tuple(tags)))
    return verdicts


def grounds_in_words(tags: tuple[Tag, ...], words: Catalogue) -> str:
    """Such as "it has a link". All of it comes from the config, or is a number."""
    found: dict[str, list[str]] = {}
    for tag in tags:
        named = words.text_or(f"{tag.sub_label}.{tag.keyword}", tag.keyword)
        found.setdefault(tag.sub_label, []).append(named)
    comma = words.text("found.comma")
    return comma.join(words.text(f"found.{key}", what=comma.join(x)) for key, x in found.items())


def _verdict_of(rule: str, tags: tuple[Tag, ...]) -> Verdict:
    return Verdict(
        label=LABEL,
        sub_label=rule,
        suggestion="Block",
        score=100,
        reason=grounds_in_words(tags, Catalogue("en")),
        source=rule,
        source_kind="rule",
        tags=tags,
    )
