"""The people and groups of the stand-in, and what a test can make them do."""

import itertools
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from modbot import FOREVER
from tests.standins.telegram.commands import typed

MEDIA = [
    f"can_send_{kind}"
    for kind in ("audios", "documents", "photos", "videos", "video_notes", "voice_notes")
]
PERMISSIONS = frozenset(
    {"can_send_messages", "can_send_polls", "can_send_other_messages", *MEDIA}
    | {"can_add_web_page_previews", "can_react_to_messages", "can_edit_tag", "can_change_info"}
    | {"can_invite_users", "can_pin_messages", "can_manage_topics"}
)
_RIGHTS = (
    *("can_be_edited", "is_anonymous", "can_manage_video_chats", "can_promote_members"),
    *("can_change_info", "can_post_stories", "can_edit_stories", "can_delete_stories"),
)
_ANONYMOUS_ADMIN = {"id": 1087968824, "is_bot": True, "first_name": "Group"}
_AUTOMATIC_FORWARD = {"id": 777000, "is_bot": False, "first_name": "Telegram"}
_ANY_CHANNEL = {"id": 136817688, "is_bot": True, "first_name": "Channel"}

PHOTO = [{"file_id": "p", "file_unique_id": "p", "width": 90, "height": 90}]


@dataclass(frozen=True)
class User:
    id: int
    name: str = field(compare=False)
    is_bot: bool = False
    language: str = ""

    @property
    def json(self):
        handle = {"username": self.name.lower()} if self.name.isalnum() else {}
        language = {"language_code": self.language} if self.language else {}
        return {"id": self.id, "is_bot": self.is_bot, "first_name": self.name} | handle | language


@dataclass(frozen=True)
class Channel:
    id: int
    name: str

    @property
    def json(self):
        return {"id": self.id, "type": "channel", "title": self.name}


class Group:
    """Messages are the Bot API's own dicts. Each change reaches the bot as an update."""

    def __init__(self, standin, id, name, *, basic=False, forum=False):
        self._standin = standin
        self.id, self.name, self.basic, self.forum = id, name, basic, forum
        self.linked_channel = None
        self.username = None
        self.members_may_send = True
        self.moved_to = None
        self.messages = {}
        self.deleted = []
        self.posts = []
        self.open_topics = {}
        self.general_is_open = True
        self.banned_channels = set()
        self.requests = {}
        """When each person who is waiting asked to join."""
        self._reactions = {}
        self._standings = {}
        self._message_ids = itertools.count(2)
        self.owner = standin.user("Owner")
        self._standings[self.owner] = {"status": "creator", "is_anonymous": False}

    @property
    def community(self):
        return f"telegram:{self.id}"

    @property
    def json(self):
        chat = {"id": self.id, "type": "group" if self.basic else "supergroup", "title": self.name}
        chat |= {"username": self.username} if self.username else {}
        return chat | ({"is_forum": True} if self.forum else {})

    # What people do

    def member(self, name="Ann", **traits):
        """Add somebody who was there before the bot."""
        user = self._standin.user(name, **traits)
        self._standings[user] = {"status": "member"}
        return user

    def join(self, user, *, by=None):
        """Telegram reports it twice. Whoever left under a restriction comes back under it.

        `by` adds them, or approves their request, of which the notice in the chat says nothing.
        """
        had_asked = self.requests.pop(user, None) is not None
        by = by or (self.owner if had_asked else user)
        old = self.standing(user)
        restricted = old["status"] == "restricted"
        new = old | {"is_member": True} if restricted else {"status": "member"}
        self.set_standing(user, new, by=by)
        return self.say(user if had_asked else by, new_chat_members=[user.json])

    def channel_post(self, text="News"):
        """Publish in the linked channel. Anybody can comment, by replying to what this returns."""
        return self.say(self.linked_channel, text, is_automatic_forward=True)

    def forward(self, sender, message, *, hidden=False):
        origin = {"type": "user", "sender_user": message["from"]}
        if hidden:
            origin = {"type": "hidden_user", "sender_user_name": message["from"]["first_name"]}
        content = {key: message[key] for key in ("text", "entities") if key in message}
        return self.say(sender, forward_origin=origin | {"date": message["date"]}, **content)

    def rename(self, user, name):
        """Return the same user under a new name. Telegram tells a bot nothing of it."""
        return replace(user, name=name)

    def leave(self, user):
        old = self.standing(user)
        restricted = old["status"] == "restricted"
        new = old | {"is_member": False} if restricted else {"status": "left"}
        self.set_standing(user, new, by=user)

    def ask_to_join(self, user, *, bio=None):
        """An administrator approves with `join`. The bot hears of it only if it may invite."""
        self.requests[user] = self._now()
        if self.standing(self._standin.bot).get("can_invite_users"):
            request = {"chat": self.json, "from": user.json, "date": self._now()}
            request |= {"bio": bio} if bio else {}
            self._standin.deliver(chat_join_request=request | {"user_chat_id": user.id})

    def react(self, sender, message, emoji="👍"):
        """Replace the reaction of a user, a channel or the group itself. None takes it back."""
        key = (sender, message["message_id"])
        old = self._reactions.get(key, [])
        new = self._reactions[key] = [{"type": "emoji", "emoji": emoji}] if emoji else []
        change = {"chat": self.json, "message_id": message["message_id"], "date": self._now()}
        change |= {"user" if isinstance(sender, User) else "actor_chat": sender.json}
        change |= {"old_reaction": old, "new_reaction": new}
        if self.is_admin(self._standin.bot):
            self._standin.deliver(message_reaction=change)

    def promote(self, user, *, delete=True, ban=True, invite=False, topics=False, info=False):
        rights = {"can_manage_chat": True, "can_delete_messages": delete}
        rights |= {"can_restrict_members": ban, "can_invite_users": invite} | dict.fromkeys(
            _RIGHTS, False
        )
        rights["can_change_info"] = info
        rights |= {"can_manage_topics": topics} if self.forum else {}
        self.set_standing(user, {"status": "administrator"} | rights)

    def demote(self, user):
        self.set_standing(user, {"status": "member"})

    def restrict(self, user, denied=PERMISSIONS, until=FOREVER, *, by=None):
        allowed = {name: name not in denied for name in PERMISSIONS}
        details = {"is_member": self.has(user), "until_date": _date(until)} | allowed
        self.set_standing(user, {"status": "restricted"} | details, by=by)

    def ban(self, user, until=FOREVER, *, by=None):
        self.set_standing(user, {"status": "kicked", "until_date": _date(until)}, by=by)

    def remove(self, user, *, by=None):
        self.set_standing(user, {"status": "left"}, by=by)

    def say(self, sender, text=None, *, topic=None, reply_to=None, **fields):
        """Post as a user, as a channel, or as the group itself (an anonymous administrator)."""
        message = self.compose(sender, text, topic=topic, reply_to=reply_to, **fields)
        self._standin.deliver(message=message)
        return message

    def command(self, sender, *words, **fields):
        """`group.command(mod, "/mute", ann, "1h")`, with `reply_to` or `topic` as for `say`."""
        return self.say(sender, **typed(*words), **fields)

    def edit(self, message, text=None, **fields):
        message.update({"text": text} if text else {}, edit_date=self._now(), **fields)
        self._standin.deliver(edited_message=message)

    def topic(self, name):
        """Open a forum topic, and return its id."""
        opener = self.compose(self.owner, forum_topic_created={"name": name, "icon_color": 7322096})
        topic = opener["message_id"]
        opener.update(message_thread_id=topic, is_topic_message=True)
        self.open_topics[topic] = True
        self._standin.deliver(message=opener)
        return topic

    def upgrade(self, *, announce=True):
        """Turn a basic group into a supergroup, and return that."""
        new = self._standin.group(self.name, bot=None)
        new.owner, new._standings = self.owner, dict(self._standings)
        self.moved_to = new.id
        if announce:
            self.say(self.owner, migrate_to_chat_id=new.id)
            new.say(new, migrate_from_chat_id=self.id)
        return new

    # What a test can see

    def has(self, user):
        standing = self.standing(user)
        return standing.get("is_member", standing["status"] not in ("left", "kicked"))

    def is_deleted(self, message):
        return message["message_id"] in self.deleted

    def replies(self, message):
        """Return the bot's replies to a message."""
        id = message["message_id"]
        return [x for x in self.posts if x.get("reply_to_message", {}).get("message_id") == id]

    def denied(self, user):
        standing = self.standing(user)
        return {name for name in PERMISSIONS if "is_member" in standing and not standing[name]}

    def restricted_until(self, user):
        standing = self.standing(user)
        return _end(standing) if standing["status"] == "restricted" else None

    def muted_until(self, user):
        return self.restricted_until(user) if self.denied(user) == PERMISSIONS else None

    def banned_until(self, user):
        standing = self.standing(user)
        return _end(standing) if standing["status"] == "kicked" else None

    # What the API's methods build on

    def standing(self, user):
        standing = self._standings.get(user, {"status": "left"})
        if 0 < standing.get("until_date", 0) <= self._now():
            standing = {"status": "member" if standing.get("is_member") else "left"}
        return standing | {"user": user.json}

    def set_standing(self, user, standing, *, by=None):
        old = self.standing(user)
        self._standings[user] = standing
        walks_in = (old["status"], standing["status"]) == ("left", "member")
        by = by or (user if walks_in else self.owner)
        change = {"chat": self.json, "from": by.json, "date": self._now()}
        change |= {"old_chat_member": old, "new_chat_member": self.standing(user)}
        if user == self._standin.bot:
            self._standin.deliver(my_chat_member=change)
        elif self.is_admin(self._standin.bot):
            self._standin.deliver(chat_member=change)

    def is_admin(self, user):
        return self.standing(user)["status"] in ("creator", "administrator")

    def admins(self):
        return [user for user in self._standings if self.is_admin(user)]

    def people(self):
        return [user for user in self._standings if self.has(user)]

    def compose(self, sender, text=None, *, topic=None, reply_to=None, **fields):
        message = {"message_id": next(self._message_ids), "date": self._now(), "chat": self.json}
        if isinstance(sender, User):
            message["from"] = sender.json
        else:
            placeholder = _AUTOMATIC_FORWARD if "is_automatic_forward" in fields else _ANY_CHANNEL
            message["from"] = _ANONYMOUS_ADMIN if sender is self else placeholder
            message["sender_chat"] = sender.json
        if topic:
            message |= {"message_thread_id": topic, "is_topic_message": True}
            reply_to = reply_to or self.messages[topic]
        if reply_to:
            message["reply_to_message"] = {
                key: value for key, value in reply_to.items() if key != "reply_to_message"
            }
            if not (self.forum or self.basic):
                message["message_thread_id"] = reply_to.get(
                    "message_thread_id", reply_to["message_id"]
                )
        message |= ({"text": text} if text else {}) | fields
        self.messages[message["message_id"]] = message
        return message

    def _now(self):
        return int(self._standin.clock.now().timestamp())


def _date(until):
    return 0 if until == FOREVER else int(until.timestamp())


def _end(standing):
    date = standing["until_date"]
    return datetime.fromtimestamp(date, UTC) if date else FOREVER
