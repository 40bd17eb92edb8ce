"""The Bot API's methods, each refusing what Telegram refuses, in Telegram's words."""

import math
from collections import deque
from datetime import UTC, datetime

from modbot import FOREVER
from tests.standins.telegram.chats import MEDIA, PERMISSIONS

_DAY = 86_400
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


class Methods:
    """Each public method is the Bot API's, under its name in snake case."""

    def __init__(self, standin):
        self._standin = standin
        self._bot = standin.bot
        self._sent = deque(maxlen=10_000)

    def get_me(self):
        return self._bot.json

    def get_chat(self, chat_id):
        group = self._group(chat_id)
        details = {"accent_color_id": 0, "max_reaction_count": 11}
        details["accepted_gift_types"] = dict.fromkeys(_GIFTS, False)
        if group.linked_channel:
            details["linked_chat_id"] = group.linked_channel.id
        return group.json | details

    def get_chat_administrators(self, chat_id, return_bots=False):
        group = self._group(chat_id)
        listed = (x for x in group.admins() if return_bots or not x.is_bot or x == self._bot)
        return [group.standing(admin) for admin in listed]

    def get_chat_member(self, chat_id, user_id):
        return self._group(chat_id).standing(self._user(user_id))

    def send_message(self, chat_id, text, message_thread_id=None, entities=(), **options):
        units = len(text.encode("utf-16-le")) // 2
        if not text.strip():
            raise bad_request("message text is empty")
        if units > 4096:
            raise bad_request("message is too long")
        if any(x["offset"] + x["length"] > units for x in entities):
            raise bad_request("entity ends after the end of the text")
        # Telegram drops the entities past its limit without a word.
        fields = {"entities": entities[:100]} if entities else {}
        fields |= {x: options[x] for x in ("link_preview_options", "reply_markup") if x in options}
        if chat_id > 0:
            return self._send_privately(self._user(chat_id), {"text": text} | fields)

        group = self._group(chat_id)
        if "can_send_messages" in group.denied(self._bot):
            raise bad_request("not enough rights to send text messages to the chat")
        if message_thread_id and message_thread_id not in group.open_topics:
            raise bad_request("message thread not found")
        if message_thread_id and not group.open_topics[message_thread_id]:
            raise bad_request("TOPIC_CLOSED")
        self._pace(chat_id)
        group.posts.append(group.compose(self._bot, text, topic=message_thread_id, **fields))
        return group.posts[-1]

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
            group.restrict(user, denied, self._end(until_date))
        else:
            group.set_standing(user, {"status": "member" if group.has(user) else "left"})
        return True

    def ban_chat_member(self, chat_id, user_id, until_date=0, revoke_messages=False):
        group, user = self._sanctionable(chat_id, user_id)
        if group.basic:
            group.remove(user)
        else:
            group.ban(user, self._end(until_date))
        return True

    def unban_chat_member(self, chat_id, user_id, only_if_banned=False):
        group = self._supergroup(chat_id)
        if group.banned_until(self._user(user_id)) or not only_if_banned:
            group, user = self._sanctionable(chat_id, user_id)
            group.remove(user)
        return True

    def ban_chat_sender_chat(self, chat_id, sender_chat_id):
        self._restricting(self._supergroup(chat_id)).banned_channels.add(sender_chat_id)
        return True

    def unban_chat_sender_chat(self, chat_id, sender_chat_id):
        self._restricting(self._supergroup(chat_id)).banned_channels.discard(sender_chat_id)
        return True

    def _send_privately(self, user, content):
        if user not in self._standin.inboxes:
            raise ApiError(403, "Forbidden: bot can't initiate conversation with a user")
        self._pace(user.id)
        inbox = self._standin.inboxes[user]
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
