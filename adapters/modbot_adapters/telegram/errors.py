"""The translation of Telegram's errors into sentences that say what to change."""

import re
from datetime import timedelta

from telegram import error

from modbot import Refused, Unavailable
from modbot_adapters.telegram import internals

NEEDS_DELETE = 'Make the bot an administrator of the group with the "Delete messages" right.'
NEEDS_BAN = 'Make the bot an administrator of the group with the "Ban users" right.'
NEEDS_INVITE = 'Make the bot an administrator of the group with the "Invite users" right.'
NEEDS_SEND = 'Give the bot the "Send messages" permission in the chat, or make it an administrator.'
NOT_IN_CHAT = "The bot is not in that Telegram chat: add it, or correct the chat's id."
OUTRANKED = "Telegram lets no bot mute, kick or ban an administrator: dismiss them as admin first."
BASIC_GROUP = (
    "Telegram cannot mute members or ban channels in a basic group: make it a supergroup by "
    'setting "Chat history for new members" to "Visible".'
)
CHANNEL_KICK = "A channel is not in the group and cannot be kicked: mute or ban it instead."
COMMENTER_KICK = "They can comment without joining, so a kick does nothing: mute or ban instead."
TOPIC_CLOSED = (
    'The topic is closed: give the bot the "Manage topics" right (can_manage_topics), '
    "or set challenge.room to an open topic."
)
NO_FILES = (
    "A self-hosted Bot API server serves no files, so images go unjudged: set "
    "platforms.telegram.files_dir to its working directory."
)
NO_PRIVATE_CHAT = "Telegram lets the bot write only to people who have started a chat with it."
TOO_OLD = "Telegram lets no bot delete a message that is over 48 hours old: delete it by hand."
LEFT_BEHIND = "The message was sent before the group became a supergroup: delete it by hand."
PRESS_ANSWERED = "Telegram takes one answer to a press of a button, and only for a few seconds."
BAD_TOKEN = (
    "Telegram rejected the token: copy the current one from @BotFather into TELEGRAM_TOKEN "
    "or platforms.telegram.token."
)
BAD_ADDRESS = "No Telegram bot was found at that address: check the token and api_url."
WEBHOOK_SET = (
    "This Telegram bot has a webhook, which takes all its messages: remove it with the Bot API's "
    "deleteWebhook, or give modbot a bot of its own."
)
SECOND_POLLER = (
    "Another program is reading this Telegram bot's messages: stop it, "
    "or give modbot a bot of its own."
)

# The Bot API has no error codes finer than the HTTP status, so causes are told by their wording.
_CAUSES = {
    "administrator of the chat|chat owner|user_admin_invalid": OUTRANKED,
    "available only (for|in) supergroups|supergroup and channel chats only": BASIC_GROUP,
    "rights to send|chat_write_forbidden|chat_send_plain_forbidden": NEEDS_SEND,
    "topic_closed": TOPIC_CLOSED,
    "not enough rights|chat_admin_required": NEEDS_BAN,
    "chat not found|bot was kicked|bot is not a member|chat was (deleted|deactivated)": NOT_IN_CHAT,
}


class TelegramRefusal(Refused):
    """A refusal that remembers Telegram's own wording, for callers that expect some."""

    def __init__(self, description: str) -> None:
        self._description = description.lower()
        known = (sentence for cause, sentence in _CAUSES.items() if self.says(cause))
        super().__init__(next(known, f"Telegram refused the request ({description})."))

    def says(self, pattern: str) -> bool:
        return re.search(pattern, self._description) is not None


class GroupMigrated(Refused):
    """A refusal because the group is now a supergroup with another id."""

    def __init__(self, chat: int) -> None:
        super().__init__(LEFT_BEHIND)
        self.chat = chat


class Misconfigured(Unavailable):
    """A fault that only the operator can mend. It ends polling, but only delays an action."""


class PollingConflict(Unavailable):
    """A failure because another program is polling with the same token."""


def translate(failure: error.TelegramError, token: str) -> Refused | Unavailable:
    description = internals.description_of(failure)
    description = description.replace(token.partition(":")[2], "...")[:200]
    match failure:
        case error.ChatMigrated():
            return GroupMigrated(failure.new_chat_id)
        case error.RetryAfter():
            return Unavailable("Telegram asked the bot to slow down.", retry_after=_wait(failure))
        case error.InvalidToken():
            return Misconfigured(BAD_ADDRESS if "not found" in description.lower() else BAD_TOKEN)
        case error.Conflict() if "webhook" in description.lower():
            return Misconfigured(WEBHOOK_SET)
        case error.Conflict():
            return PollingConflict(SECOND_POLLER)
        case error.BadRequest() | error.Forbidden() if internals.answer_was_json(failure):
            return TelegramRefusal(description)
    return Unavailable(f"Telegram is not answering properly ({description}).")


def _wait(failure: error.RetryAfter) -> float:
    wait = failure.retry_after
    return wait.total_seconds() if isinstance(wait, timedelta) else wait
