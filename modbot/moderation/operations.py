"""Everything that a person can ask the bot to do, for commands and pages to call."""

from collections.abc import Callable
from dataclasses import dataclass

from modbot.moderation.actor import Actor
from modbot.moderation.appeals import Appeals
from modbot.moderation.cleanup import Cleanup
from modbot.moderation.dry_runs import DryRuns
from modbot.moderation.flags import Flags
from modbot.moderation.gate.controls import GateControls
from modbot.moderation.log_room.choice import LogRooms
from modbot.moderation.lookups import CaseLookups
from modbot.moderation.reports import Reports
from modbot.moderation.review_queue import ReviewQueue
from modbot.moderation.review_rooms import ReviewRooms
from modbot.moderation.reviews import Reviews
from modbot.moderation.sanctions import Sanctions
from modbot.moderation.settings.controls import SettingsControls
from modbot.moderation.settings.previews import SettingsPreviews
from modbot.moderation.sign_in.access import Access
from modbot.moderation.sign_in.sessions import Sessions
from modbot.values.chat import Member


@dataclass(frozen=True, slots=True, kw_only=True)
class Operations:
    """The groups of functions that take an `Actor`. Each checks the actor's rights itself."""

    actor: Callable[[str, Member], Actor]
    """Makes the actor for one request, from a platform's name and the person."""
    appeals: Appeals
    reviews: Reviews
    queue: ReviewQueue
    flags: Flags
    sanctions: Sanctions
    cleanup: Cleanup
    lookups: CaseLookups
    gate: GateControls
    review_rooms: ReviewRooms
    log_rooms: LogRooms
    settings: SettingsControls
    settings_previews: SettingsPreviews
    dry_runs: DryRuns
    reports: Reports
    access: Access
    sessions: Sessions
