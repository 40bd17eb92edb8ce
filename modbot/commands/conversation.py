"""The answer to a private message that is no command, or to a command that does not exist."""

from modbot.commands.appeals import continue_appeal
from modbot.commands.context import CommandContext
from modbot.values.cards import Button, Card


async def converse(context: CommandContext) -> None:
    """Take it as the reason that an appeal is waiting for, or else offer help."""
    text = "" if context.invocation.command else context.invocation.text.strip()
    if text and (draft := await context.operations.appeals.draft(context.actor)):
        await continue_appeal(context, draft.case, text)
        return
    buttons = tuple(
        Button(label=context.words.text(f"button.{name}"), command=name, private=True)
        for name in ("appeal", "strikes")
    )
    context.post(Card(lines=(context.words.line("help.text"),), buttons=buttons))
