"""The commands of plugins, made into chat commands like the built-in ones."""

import asyncio
from dataclasses import replace
from typing import Any

from modbot.commands.context import CommandContext
from modbot.commands.declaration import ChatCommand, parameter
from modbot.commands.option_values import option_values
from modbot.config.plugin_specs import PluginSpec
from modbot.moderation.denied import Denied
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.features import FeatureFailed, Features
from modbot.plugins.command import Call, CommandHandler
from modbot.plugins.command_parameters import Option
from modbot.plugins.context import Context
from modbot.plugins.plugin_cards import checked_card
from modbot.plugins.silencing import silenced
from modbot.values.cards import Card, Verbatim
from modbot.values.commands import Command, Invocation, Parameter

_LONGEST_POP_UP = 200
"""Characters in Telegram's answer to a press, which can hold no buttons or links."""


def plugin_commands(features: Features, communities: CommunityDirectory) -> list[ChatCommand]:
    """Those of every feature that the config switches on anywhere."""
    return [
        _PluginCommand(feature, handler, features, communities).chat_command()
        for feature, handler in communities.config.commands
    ]


class _PluginCommand:
    """One command of a feature, with the checks that come before its function."""

    def __init__(
        self,
        feature: str,
        handler: CommandHandler,
        features: Features,
        communities: CommunityDirectory,
    ) -> None:
        self._feature = feature
        self._handler = handler
        self._features = features
        self._communities = communities

    def chat_command(self) -> ChatCommand:
        handler = self._handler
        declaration = Command(
            name=handler.name,
            descriptions=handler.descriptions,
            parameters=tuple(map(_parameter, handler.options)),
            for_moderators=handler.right is not None,
            right=handler.right or "moderate",
        )
        return ChatCommand(
            declaration=declaration,
            handler=self._run,
            is_on=lambda invocation: bool(self._specs(invocation)),
            # Nothing then waits for it, and it is not run a second time after a crash.
            only_reads=True,
        )

    def _specs(self, invocation: Invocation) -> dict[str, PluginSpec]:
        """The feature's settings in each community that this use may be about, where it is on."""
        communities, room = self._communities, invocation.room
        if invocation.community is None or room is None:
            return {}
        here = communities.current(invocation.community.id)
        if communities.is_moderated(here):
            places = {here: room.scopes}
        else:
            places = dict.fromkeys(communities.reviewed_in(invocation.platform, room.id), ())
        return {
            community: spec
            for community, rooms in places.items()
            for spec in self._features.on_in(community, rooms)
            if spec.name == self._feature
        }

    async def _run(self, context: CommandContext) -> None:
        invocation, room = context.invocation, context.invocation.room
        if context.here is None or room is None:
            raise Denied("deny.not_here")
        if not (specs := self._specs(invocation)):
            raise Denied("deny.switched_off")
        community = await self._permitted(context, list(specs))
        values = option_values(self._handler.options, context)

        async def work(own: Context[Any]) -> Card | None:
            call = Call(
                id=invocation.id,
                caller=invocation.caller,
                community=own.community,
                room=room,
                target=invocation.target if community == context.here else None,
            )
            reply = await self._handler.function(call, own, **values)
            return None if reply in (None, "") else silenced(checked_card(reply))

        try:
            card = await self._features.call(specs[community], community, work)
        except FeatureFailed:
            raise Denied("deny.failed") from None
        if card is None:
            if invocation.discreet:  # The platform shows that an answer is on its way.
                context.say("done.plain")
        elif invocation.redraw and not _fits_pop_up(card):
            # It replaces no card, since a forged press could then wipe any of the bot's.
            await context.adapter.post(room.id, card)
            context.say("done.posted")
        else:
            context.post(card)

    async def _permitted(self, context: CommandContext, communities: list[str]) -> str:
        """The one of these for which the caller may use it."""
        if right := self._handler.right:
            held = await asyncio.gather(*(context.actor.holds(right, x) for x in communities))
            communities = [x for x, holds in zip(communities, held, strict=True) if holds]
            if not communities and right in ("moderate", "configure"):
                raise Denied("deny.not_moderator" if right == "moderate" else "deny.not_admin")
            if not communities:
                raise Denied("deny.lacks_right", action=context.words.text(f"action.{right}"))
        if len(communities) > 1:
            raise Denied("deny.ambiguous")
        return communities[0]


def _parameter(option: Option) -> Parameter:
    described_as = "choice" if option.choices else option.kind
    declared = parameter(described_as, option.kind, *option.choices, required=option.required)
    return replace(declared, name=option.name)


def _fits_pop_up(card: Card) -> bool:
    spans = [card.title, *(span for line in card.lines for span in line)]
    texts = [x if isinstance(x, str) else x.text for x in spans if isinstance(x, str | Verbatim)]
    is_plain = len(texts) == len(spans) and not card.buttons
    return is_plain and len("\n".join(texts)) <= _LONGEST_POP_UP
