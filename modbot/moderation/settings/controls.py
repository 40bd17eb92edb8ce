"""Reading and changing a community's stored settings, for those with the right `configure`."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from modbot.clock import Clock
from modbot.config.scope import Scope
from modbot.config.stored_layer import StoredLayer
from modbot.config.stored_settings import (
    LONGEST_ENTRY,
    MOST_ENTRIES,
    WORD_LISTS,
    SettingsDocument,
    StoredSettings,
    changes_between,
    entries_of,
    valid_part,
)
from modbot.moderation.actor import Actor
from modbot.moderation.denied import Denied
from modbot.moderation.gate.release import release_where_gate_is_off
from modbot.moderation.log_room.entries import log_settings
from modbot.moderation.settings.edits import Edit
from modbot.moderation.settings.needed_rights import (
    named_sanctions,
    new_sanctions,
    removals_for_blocked_word,
)
from modbot.moderation.state.communities import CommunityDirectory
from modbot.store.store import Store, Transaction
from modbot.values.cards import Verbatim
from modbot.values.decisions import Order
from modbot.values.settings_versions import SettingChange, SettingsVersion, origins

VERSIONS_KEPT = 50


@dataclass(frozen=True, slots=True)
class SettingsView:
    """A community's stored settings, and what they make of the file's."""

    document: SettingsDocument
    scope: Scope
    default_scope: Scope
    """What would apply without them."""
    history: Sequence[SettingsVersion]
    """Newest first."""

    @property
    def number(self) -> int:
        """Of the newest version."""
        return _newest(self.history).number


class SettingsControls:
    """The one way to change stored settings. A refusal raises `Denied`."""

    def __init__(self, store: Store, clock: Clock, communities: CommunityDirectory) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities

    async def view(self, actor: Actor, community: str) -> SettingsView:
        community = await self._admit(actor, community)
        history = await self._store.read(lambda tx: tx.settings.history(community))
        layer = _newest(history)
        scope = self._communities.scope_with(community, layer)
        default = self._communities.config.scope(self._communities.ids(community))
        return SettingsView(layer.document, scope, default, history)

    async def change(
        self, actor: Actor, community: str, edit: Edit, *, based_on: int | None = None
    ) -> list[SettingChange]:
        """Store a new version, unless the edit changes nothing. Returns what it changed.

        The edit is given the newest document inside the transaction, so that two at once add up.
        One that replaces the document gives the version that its author saw, as `based_on`.
        """
        community, now = await self._admit(actor, community), self._clock.now()

        async def write(tx: Transaction) -> list[SettingChange]:
            history = await tx.settings.history(community)
            before = _newest(history)
            if based_on not in (None, before.number):
                raise Denied("settings.outdated")
            document = _validated(edit(before.document))
            if not (changes := changes_between(before.document, document)):
                return []
            after = StoredLayer(before.number + 1, json.dumps(document))
            self.require_rights(actor, community, before, after, changes)
            version = SettingsVersion(
                number=after.number,
                at=now,
                member=actor.member.id,
                name=actor.member.name,
                changes=tuple(changes),
                document=after.text,
            )
            await tx.settings.add(community, version)
            await log_settings(tx, self._communities, community, changes, actor.remark(), now)
            set_by = origins([version, *history])
            named = {set_by[entry].number for entry in entries_of(document) if entry in set_by}
            await tx.settings.trim(community, after.number - VERSIONS_KEPT, named)
            return changes

        changes = await self._store.write(write)
        if any(change.key in ("gate", "extends") for change in changes):
            while await self._store.write(
                lambda tx: release_where_gate_is_off(tx, self._communities, now)
            ):
                pass
        return changes

    async def restore(
        self, actor: Actor, community: str, number: int, *, based_on: int | None = None
    ) -> list[SettingChange]:
        """Store an earlier version again, as a new one. Version 0 is the file's settings alone."""
        history = (await self.view(actor, community)).history
        texts = {0: "{}"} | {version.number: version.document for version in history}
        if not (text := texts.get(number)):
            raise Denied("settings.no_version", number=number)
        return await self.change(actor, community, lambda _: valid_part(text)[0], based_on=based_on)

    async def _admit(self, actor: Actor, community: str) -> str:
        community = self._communities.current(community)
        if not await actor.configures(community):
            raise Denied("deny.not_admin")
        if self._communities.config.file.chat_settings == "off":
            raise Denied("deny.no_chat_settings")
        return community

    def require_rights(
        self,
        actor: Actor,
        community: str,
        before: StoredLayer,
        after: StoredLayer,
        changes: Sequence[SettingChange],
    ) -> None:
        """Refuse a change that brings a sanction which the actor may not impose."""
        blocks = any(x.key.startswith("blocked_") and not x.is_removal for x in changes)
        # A room's own rules and ladder may sanction where the community's do not.
        for rooms in [(), *zip(self._communities.configured_rooms(community))]:
            old, new = (self._communities.scope_with(community, x, rooms) for x in (before, after))
            sanctions = new_sanctions(old, new)
            sanctions |= named_sanctions(before.settings.rules, after.settings.rules, new)
            if blocks:
                sanctions |= removals_for_blocked_word(new, self._clock.now())
            actor.require_rights(community, map(Order, sorted(sanctions)))


def _newest(history: Sequence[SettingsVersion]) -> StoredLayer:
    if not history:
        return StoredLayer(0, "{}")
    return StoredLayer(history[0].number, history[0].document or "{}")


def _validated(edited: SettingsDocument) -> dict[str, Any]:
    document = {key: value for key, value in edited.items() if value not in (None, [])}
    try:
        StoredSettings.model_validate(document)
    except ValidationError as error:
        first = error.errors()[0]
        if first["loc"] and first["loc"][0] in WORD_LISTS:
            if first["type"] == "too_long":
                raise Denied("lists.full", most=MOST_ENTRIES) from None
            raise Denied("lists.bad_entry", longest=LONGEST_ENTRY) from None
        where, problem = ".".join(map(str, first["loc"])), first["msg"]
        cause = ": ".join(filter(None, [where, problem.removeprefix("Value error, ")]))
        raise Denied("settings.invalid", cause=Verbatim(cause[:300])) from None
    return document
