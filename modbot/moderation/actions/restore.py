"""Puts a wrongly removed text back into its room, as a quotation."""

from collections.abc import Sequence

from modbot.errors import Gone, Refused
from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.actions.private_messages import briefly
from modbot.moderation.cards.answers import restored_cards
from modbot.plugins.settings import Settings
from modbot.values.job_kinds import DELETE, REFRESH_CARDS
from modbot.values.new_job import new_job


class RestoreText(Action[Settings]):
    """Quote the text. Where that fails, `SendAnswer` returns it in private."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        case = due.case
        cards = restored_cards(case, context.communities.words(case), due.key)
        if not (cards and case.did(DELETE)):
            return Outcome("skipped", "There is nothing to put back.")
        try:
            for card in cards:
                async with briefly():
                    await context.adapter.post(case.room, card)
        except Gone:
            return Outcome("skipped", "The room is gone.")
        except Refused as refusal:
            return Outcome("failed", str(refusal))
        return Outcome(then=(new_job(REFRESH_CARDS, case),))
