"""What anybody is told about what the bot keeps and sends out."""

from collections.abc import Sequence

from modbot.config.locales.catalogue import Catalogue
from modbot.config.plugin_specs import PluginSpec
from modbot.config.schema import ConfigFile
from modbot.values.cards import Card, Line


def privacy_card(
    file: ConfigFile,
    providers: Sequence[PluginSpec],
    features: Sequence[PluginSpec],
    account: str,
    words: Catalogue,
) -> Card:
    outside = [spec for spec in providers if spec.plugin.sends_text_out]
    is_pseudonymous = all(spec.options.pseudonymise for spec in outside)
    what_leaves = "privacy.pseudonyms" if is_pseudonymous else "privacy.providers"
    names = ", ".join(sorted({spec.name for spec in outside}))
    viewers = ", ".join(sorted({spec.name for spec in outside if spec.takes_images}))
    lines = (
        words.line("privacy.kept", retention=words.duration(file.retention)),
        words.line("privacy.history"),
        words.line("privacy.settings") if file.chat_settings == "on" else (),
        words.line("privacy.dashboard") if file.dashboard else (),
        words.line("privacy.message_ids"),
        words.line(what_leaves, providers=names) if outside else words.line("privacy.local"),
        words.line("privacy.images", providers=viewers) if viewers else (),
        words.line("privacy.tianyu") if file.verification and file.verification.tianyu else (),
        *_of_features(features, words),
        words.line("privacy.forget", account=account),
    )
    return Card(title=words.text("privacy.title"), lines=tuple(filter(None, lines)))


def _of_features(features: Sequence[PluginSpec], words: Catalogue) -> list[Line]:
    own = (x.plugin.privacy(x.settings, words.language) for x in features if x.plugin.privacy)
    lines: list[Line] = [(sentence,) for sentence in dict.fromkeys(own) if sentence]
    if others := ", ".join(sorted({spec.name for spec in features if not spec.plugin.privacy})):
        lines.append(words.line("privacy.features", features=others))
    return lines
