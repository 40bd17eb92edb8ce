"""The Bot API's methods, each refusing what Telegram refuses, in Telegram's words."""

import math
import re
from collections import deque
from datetime import UTC, datetime

from modbot import FOREVER
from tests.standins.telegram.chats import MEDIA, PERMISSIONS
from tests.standins.telegram.commands import buttons, units

_DAY = 86_400
_PRESS_LIFETIME = 15
_REQUEST_OPENS_CHAT = 300
_EDITABLE = ("text", "entities", "reply_markup")
_GIFTS = ("unlimited_gifts", "limited_gifts", "unique_gifts")
_GIFTS += ("premium_subscription", "gifts_from_channels")


class ApiError(Exception):
    def __init__(self, status, description, **parameters):
        self.status = status
        self.body = {"ok": False, "error_code": status, "description": description}
        if parameters:
            self.body["parameters"] = parameters


def bad_request(reason, **parameters):
    return ApiError(400, f"Bad Request: {reason}", **parameters)


def too_many_requests(wait):
    return ApiError(429, f"Too Many Requests: retry after {wait}", retry_after=wait)


def _checked(text, entities=(), **options):
    """Return the fields that this content gives a message."""
    if not text.strip():
        raise bad_request("message text is empty")
    if units(text) > 4096:
        raise bad_request("message is too long")
    if any(x["offset"] + x["length"] > units(text) for x in entities):
        raise bad_request("entity ends after the end of the text")
    for button in buttons(options).values():
        if "url" not in button and not 1 <= len(button.get("callback_data", "").encode()) <= 64:
            raise bad_request("BUTTON_DATA_INVALID")
    # Telegram drops the entities past its limit without a word.
    fields = {"text": text} | ({"entities": entities[:100]} if entities else {})
    return fields | {
        x: options[x] for x in ("link_preview_options", "reply_markup") if x in options
    }


class Methods:
    """Each public method is the Bot API's, under its name in snake case."""

    def __init__(self, standin):
        self._standin = standin
        self._bot = standin.bot
        self._sent = deque(maxlen=10_000)

    def get_me(self):
        return self._bot.json

    def get_webhook_info(self):
        state = {"has_custom_certificate": False, "url": self._standin.webhook or ""}
        return state | {"pending_update_count": len(self._standin.unconfirmed)}

    def set_webhook(self, url, secret_token, allowed_updates):
        if not url.startswith(("https://", "http://127.0.0.1:")):  # As a server of one's own does.
            raise bad_request("bad webhook: An HTTPS URL must be provided for webhook")
        if not re.fullmatch(r"[A-Za-z0-9_-]{1,256}", secret_token):
            raise bad_request("secret token contains unallowed characters")
        self._standin.webhook, self._standin.webhook_secret = url, secret_token
        self._standin.allowed_updates = allowed_updates
        return True

    def delete_webhook(self):
        self._standin.webhook = None
        return True

    def get_file(self, file_id):
        if not (path := self._standin.file_paths.get(file_id)):
            raise bad_request("invalid file_id")
        return {"file_id": file_id, "file_unique_id": file_id, "file_path": path}

    def get_chat(self, chat_id):
        group = self._group(chat_id)
        details = {"accent_color_id": 0, "max_reaction_count": 11}
        details["accepted_gift_types"] = dict.fromkeys(_GIFTS, False)
        details["permissions"] = dict.fromkeys(PERMISSIONS, group.members_may_send)
        if group.linked_channel:
            details["linked_chat_id"] = group.linked_channel.id
        return group.json | details

    def get_chat_administrators(self, chat_id, return_bots=False):
        group = self._group(chat_id)
        listed = (x for x in group.admins() if return_bots or not x.is_bot or x == self._bot)
        return [group.standing(admin) for admin in listed]

    def get_chat_member(self, chat_id, user_id):
        return self._group(chat_id).standing(self._user(user_id))

    def get_chat_member_count(self, chat_id):
        return len(self._group(chat_id).people())

    def set_my_commands(self, commands, scope, language_code=""):
        if len(commands) > 100:
            raise bad_request("BOT_COMMANDS_TOO_MUCH")
        if not re.fullmatch("([a-z]{2})?", language_code):
            raise bad_request("invalid language code specified")
        for entry in commands:
            if not re.fullmatch("[a-z0-9_]{1,32}", entry["command"]):
                raise bad_request("BOT_COMMAND_INVALID")
            if not 1 <= len(entry["description"]) <= 256:
                raise bad_request("BOT_COMMAND_DESCRIPTION_INVALID")
        menu = {entry["command"]: entry["description"] for entry in commands}
        self._standin.menus[scope["type"], language_code] = menu
        return True

    def answer_callback_query(self, callback_query_id, text="", show_alert=False):
        press = self._standin.presses.get(callback_query_id)
        is_open = press and press.answer is None
        if not is_open or self._now() - press.at.timestamp() > _PRESS_LIFETIME:
            raise bad_request(
                "query is too old and response timeout expired or query ID is invalid"
            )
        if units(text) > 200:
            raise bad_request("MESSAGE_TOO_LONG")
        press.answer, press.is_alert = text, show_alert
        return True

    def send_message(self, chat_id, message_thread_id=None, reply_parameters=None, **content):
        fields = _checked(**content)
        if chat_id > 0:
            return self._send_privately(self._user(chat_id), fields)

        group = self._group(chat_id)
        silenced = not (group.members_may_send or group.is_admin(self._bot))
        if silenced or "can_send_messages" in group.denied(self._bot):
            raise bad_request("not enough rights to send text messages to the chat")
        if message_thread_id and message_thread_id not in group.open_topics:
            raise bad_request("message thread not found")
        is_open = group.open_topics.get(message_thread_id, group.general_is_open)
        if not (is_open or group.standing(self._bot).get("can_manage_topics")):
            raise bad_request("TOPIC_CLOSED")
        if reply_parameters:
            fields["reply_to"] = group.messages.get(reply_parameters["message_id"])
            if not (fields["reply_to"] or reply_parameters.get("allow_sending_without_reply")):
                raise bad_request("message to be replied not found")
        self._pace(chat_id)
        group.posts.append(group.compose(self._bot, topic=message_thread_id, **fields))
        return group.posts[-1]

    def edit_message_text(self, chat_id, message_id, **content):
        fields = _checked(**content)
        if chat_id > 0:
            inbox = self._standin.inboxes.get(self._user(chat_id), [])
            message = next((x for x in inbox if x["message_id"] == message_id), None)
        else:
            message = self._group(chat_id).messages.get(message_id)
        if message is None:
            raise bad_request("message to edit not found")
        if message["from"]["id"] != self._bot.id:
            raise bad_request("message can't be edited")
        if all(message.get(key) == fields.get(key) for key in _EDITABLE):
            raise bad_request(
                "message is not modified: specified new message content and reply markup are "
                "exactly the same as a current content and reply markup of the message"
            )
        for key in _EDITABLE:
            message.pop(key, None)
        message.update(fields, edit_date=int(self._now()))
        return message

    def delete_messages(self, chat_id, message_ids):
        group = self._group(chat_id)
        if not message_ids:
            raise bad_request("message identifiers are not specified")
        if len(message_ids) > 100:
            raise bad_request("too many message identifiers specified")
        found = [group.messages[id] for id in dict.fromkeys(message_ids) if id in group.messages]
        may_delete = group.standing(self._bot).get("can_delete_messages")
        for message in found:
            allowed = may_delete or message["from"]["id"] == self._bot.id
            too_old = self._now() - message["date"] >= 2 * _DAY
            if too_old or not allowed or "forum_topic_created" in message:
                raise bad_request("message can't be deleted")
        for message in found:
            del group.messages[message["message_id"]]
            group.deleted.append(message["message_id"])
        return True

    def restrict_chat_member(
        self, chat_id, user_id, permissions, until_date=0, use_independent_chat_permissions=False
    ):
        if self._group(chat_id).basic:
            raise bad_request("method is available only in supergroups")
        group, user = self._sanctionable(chat_id, user_id)
        granted = {name for name, allowed in permissions.items() if allowed}
        if not use_independent_chat_permissions:
            if granted & {"can_send_other_messages", "can_add_web_page_previews"}:
                granted |= {"can_send_messages", *MEDIA}
            if "can_send_polls" in granted:
                granted.add("can_send_messages")
        # Either way, the new standing replaces a ban.
        if denied := PERMISSIONS - granted:
            group.restrict(user, denied, self._end(until_date), by=self._bot)
        else:
            group.set_standing(
                user, {"status": "member" if group.has(user) else "left"}, by=self._bot
            )
        return True

    def ban_chat_member(self, chat_id, user_id, until_date=0, revoke_messages=False):
        group, user = self._sanctionable(chat_id, user_id)
        was_there = group.has(user)
        if group.basic:
            group.remove(user, by=self._bot)
        else:
            group.ban(user, self._end(until_date), by=self._bot)
        if was_there:
            group.say(self._bot, left_chat_member=user.json)
        return True

    def unban_chat_member(self, chat_id, user_id, only_if_banned=False):
        group = self._supergroup(chat_id)
        if group.banned_until(self._user(user_id)) or not only_if_banned:
            group, user = self._sanctionable(chat_id, user_id)
            group.remove(user, by=self._bot)
        return True

    def ban_chat_sender_chat(self, chat_id, sender_chat_id):
        self._restricting(self._supergroup(chat_id)).banned_channels.add(sender_chat_id)
        return True

    def unban_chat_sender_chat(self, chat_id, sender_chat_id):
        self._restricting(self._supergroup(chat_id)).banned_channels.discard(sender_chat_id)
        return True

    def approve_chat_join_request(self, chat_id, user_id):
        group, user = self._take_request(chat_id, user_id)
        group.join(user, by=self._bot)
        return True

    def decline_chat_join_request(self, chat_id, user_id):
        self._take_request(chat_id, user_id)
        return True

    def _take_request(self, chat_id, user_id):
        group, user = self._group(chat_id), self._user(user_id)
        if not group.standing(self._bot).get("can_invite_users"):
            raise bad_request("not enough rights to manage chat join requests")
        if group.requests.pop(user, None) is None:
            gone = "USER_ALREADY_PARTICIPANT" if group.has(user) else "HIDE_REQUESTER_MISSING"
            raise bad_request(gone)
        return group, user

    def _send_privately(self, user, content):
        standin = self._standin
        asked = (group.requests.get(user, 0) for group in standin.groups.values())
        if any(self._now() - at < _REQUEST_OPENS_CHAT for at in asked):
            if user not in standin.inboxes:
                standin.yet_to_start.add(user)
                standin.inboxes[user] = []
        elif user not in standin.inboxes or user in standin.yet_to_start:
            raise ApiError(403, "Forbidden: bot can't initiate conversation with a user")
        self._pace(user.id)
        inbox = standin.inboxes[user]
        chat = {"id": user.id, "type": "private", "first_name": user.name}
        envelope = {"message_id": len(inbox) + 1, "date": int(self._now()), "chat": chat}
        inbox.append(envelope | {"from": self._bot.json} | content)
        return inbox[-1]

    def _pace(self, chat_id):
        now = self._now()
        if self._standin.rate_limits:
            here = [at for chat, at in self._sent if chat == chat_id]
            anywhere = [at for _, at in self._sent]
            for times, most, seconds in ((here, 20, 60), (anywhere, 30, 1)):
                if len(times) >= most and (wait := times[-most] + seconds - now) > 0:
                    raise too_many_requests(math.ceil(wait))
        self._sent.append((chat_id, now))

    def _group(self, chat_id):
        group = self._standin.groups.get(chat_id)
        if group is None:
            raise bad_request("chat not found")
        if group.moved_to:
            raise bad_request(
                "group chat was upgraded to a supergroup chat", migrate_to_chat_id=group.moved_to
            )
        if not group.has(self._bot):
            raise ApiError(403, f"Forbidden: bot was kicked from the {group.json['type']} chat")
        return group

    def _supergroup(self, chat_id):
        if (group := self._group(chat_id)).basic:
            raise bad_request("method is available for supergroup and channel chats only")
        return group

    def _user(self, user_id):
        if user_id <= 0:
            raise bad_request("invalid user_id specified")
        if user_id not in self._standin.users:
            raise bad_request("user not found")
        return self._standin.users[user_id]

    def _restricting(self, group):
        if not group.standing(self._bot).get("can_restrict_members"):
            raise bad_request("not enough rights to restrict/unrestrict chat member")
        return group

    def _sanctionable(self, chat_id, user_id):
        group, user = self._group(chat_id), self._user(user_id)
        if user == group.owner:
            raise bad_request("can't remove chat owner")
        if group.is_admin(user):
            raise bad_request("user is an administrator of the chat")
        return self._restricting(group), user

    def _end(self, until_date):
        if 30 <= until_date - self._now() <= 366 * _DAY:
            return datetime.fromtimestamp(until_date, UTC)
        return FOREVER

    def _now(self):
        return self._standin.clock.now().timestamp()
