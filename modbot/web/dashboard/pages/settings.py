"""The community's settings: a draft is previewed, then saved, and earlier versions are restored."""

import hashlib
import re
from collections import Counter
from functools import partial

from aiohttp import web

from modbot.config.locales.catalogue import Catalogue
from modbot.moderation.cards.case import dry_run_card
from modbot.moderation.cards.outcomes import action_name
from modbot.moderation.cards.settings import CHOICES, change_line, value_in
from modbot.moderation.denied import Denied
from modbot.moderation.settings.controls import SettingsView
from modbot.moderation.settings.drafts import AS_STORED, SIDES, Draft
from modbot.moderation.settings.previews import LONGEST_TRIAL, Preview
from modbot.policy.posts import REGULAR
from modbot.values.chat import CONTENT_KINDS
from modbot.values.decisions import Decision
from modbot.web.dashboard.responses import Rejected
from modbot.web.dashboard.visit import Page, Visit


async def show(visit: Visit) -> web.Response:
    try:
        view = await visit.operations.settings.view(visit.actor, visit.community)
    except Denied as refusal:  # With `chat_settings: off`.
        visit.refuse(refusal)
        return visit.show("settings_off.html")
    return _form(visit, view, Draft.of(view.document))


async def submit(visit: Visit) -> web.Response:
    """Preview the draft. Only the button under a preview saves, and only that very draft."""
    operations, actor, community = visit.operations, visit.actor, visit.community
    draft, based_on = _draft(visit), _number(visit, "based_on")
    posts = REGULAR if visit.text("author") == "regular" else 0
    preview = await operations.settings_previews.preview(
        actor, community, draft, visit.text("text"), posts=posts
    )
    refusal = preview.refusal
    if visit.text("save") == _digest(draft) and not preview.errors:
        try:
            await operations.settings.change(
                actor, community, lambda _: preview.document, based_on=based_on
            )
        except Denied as denied:
            refusal = denied
        else:
            visit.words = visit.communities.scope(community).words
            visit.say("editor.saved")
            return visit.redirect("settings")
    view, status = await operations.settings.view(actor, community), 200
    if preview.errors:  # `based_on` stays, as they have not been shown what they would replace.
        visit.refuse(Denied("editor.has_errors"))
        return _form(visit, view, draft, preview, based_on=based_on, status=422)
    if based_on != view.number:
        visit.refuse(Denied("settings.outdated"))
        visit.refuse(Denied("editor.replaces"))
        status = 409
    elif refusal:
        visit.refuse(refusal)
        status = 403
    elif visit.text("save"):
        visit.say("editor.edited")
    return _form(visit, view, draft, preview, based_on=preview.compared_with, status=status)


async def restore(visit: Visit) -> web.Response:
    number, based_on = _number(visit, "number"), _number(visit, "based_on")
    try:
        await visit.operations.settings.restore(
            visit.actor, visit.community, number, based_on=based_on
        )
        visit.words = visit.communities.scope(visit.community).words
        visit.say("settings.restored", number=number)
    except Denied as refusal:
        visit.refuse(refusal)
    return visit.redirect("settings")


def _form(
    visit: Visit,
    view: SettingsView,
    draft: Draft,
    preview: Preview | None = None,
    *,
    based_on: int | None = None,
    status: int = 200,
) -> web.Response:
    words, changed = visit.words, preview.changed_cases if preview else ()
    outcome = partial(_outcome, words=words)
    return visit.show(
        "settings_form.html",
        status=status,
        view=view,
        draft=draft,
        digest=_digest(draft),
        based_on=view.number if based_on is None else based_on,
        preview=preview,
        options={setting: _options(setting, view, draft, words) for setting in CHOICES},
        kinds=CONTENT_KINDS,
        longest_trial=LONGEST_TRIAL,
        trial=preview and preview.trial and dry_run_card(preview.trial, words),
        outcome=outcome,
        unseen=Counter((outcome(x.before), outcome(x.after)) for x in changed if not x.case),
        change_line=partial(change_line, words=words),
    )


def _options(setting: str, view: SettingsView, draft: Draft, words: Catalogue) -> dict[str, str]:
    default = words.text(f"choice.{setting}_{value_in(view.default_scope, setting)}")
    options = {"": words.text("editor.default", value=default)}
    if draft.choices[setting] == AS_STORED:
        options[AS_STORED] = words.text("editor.as_stored")
    return options | {value: words.text(f"choice.{setting}_{value}") for value in CHOICES[setting]}


def _outcome(decision: Decision, words: Catalogue) -> str:
    if decision.rule is None or decision.shadow:
        return words.text("editor.nothing")
    actions = ", ".join(action_name(order, words) for order in decision.orders) or "–"
    return words.text(
        "editor.outcome", actions=actions, rule=decision.rule, strikes=decision.strikes
    )


def _draft(visit: Visit) -> Draft:
    def typed(name: str) -> str:
        if name not in visit.fields:  # It would be read as the wish to empty it.
            raise Rejected(400, "dashboard.bad_form")
        return visit.fields[name].replace("\r\n", "\n")

    return Draft(
        choices={setting: typed(setting) for setting in CHOICES},
        lists={side: typed(side) for side in SIDES},
        locked=tuple(visit.fields.getall("locked", ())),
        rules=typed("rules"),
    )


def _number(visit: Visit, name: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", visit.text(name)):
        raise Rejected(400, "dashboard.bad_form")
    return int(visit.text(name))


def _digest(draft: Draft) -> str:
    return hashlib.sha256(ascii(draft).encode()).hexdigest()


PAGES = (
    Page("settings", show, right="configure", tab="editor.tab"),
    Page("settings", submit, "POST", right="configure"),
    Page("settings/restore", restore, "POST", right="configure"),
)
