"""A made-up history that leaves a row in every table."""

import contextlib
import sqlite3
from datetime import timedelta
from pathlib import Path

from modbot.store.kept_commands import KeptCommand
from modbot.store.plugin_calls import PluginCall
from modbot.store.recent_messages import RecentMessage
from modbot.store.tidy_tasks import TidyTask
from modbot.store.verifications import RiskCall
from modbot.testing import message
from modbot.values.log_entry import LogEntry
from modbot.values.settings_versions import SettingChange, SettingsVersion
from modbot.values.sign_ins import Holder
from tests.harness.platforms import BAD

KEY = "the key of the made-up history"
FORMATS = Path(__file__).with_name("formats")
"""One dump of it for each stored format. None is ever changed or removed."""
KEPT = KeptCommand(
    id="1", platform="discord", command="ban", text="2 1d", caller=message("").author, discreet=True
)


def restore(dump, path):
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript(dump.read_text("utf-8"))
    return path


async def play(scene):
    """Ann is muted and appeals twice, Bob reports and posts an album, and a newcomer is held."""
    await scene.start("gate: always\nproviders: [{use: local, daily_budget: 1000}]")
    for number in range(4):
        await scene.say(scene.ann, f"{BAD} {number} привет 你好")
    await scene.overturn(scene.ann, 1)
    await scene.privately(scene.ann, "/appeal 2 it was a quote")
    await scene.privately(scene.ann, "/appeal I have no idea")
    await scene.command(scene.bob, "/report", reply_to=scene.group.say(scene.ann, "so dull"))
    scene.group.say(scene.bob, "look", media_group_id="1")
    scene.group.join(scene.telegram.user("New"))
    await scene.decide("/lockdown on")
    now, store = scene.bot.clock.now(), scene.bot.store

    async def the_rest(tx):
        call = RiskCall(action="LoginProtection", uid="1", address="192.0.2.1", at=now, level=1)
        await tx.verifications.keep(1, call)
        await tx.verifications.spend("ticket", now)
        await tx.inbox.keep([message("still to be judged")])
        await tx.erasure.note_forgotten("telegram:1", now)
        await tx.kept_commands.keep(KEPT)
        await tx.members.accept_name(scene.group.community, str(scene.bob.id), "Bob")
        here, room = scene.group.community, str(scene.group.id)
        await tx.recent_messages.add([RecentMessage(here, str(scene.ann.id), room, "2", now)])
        task = {"kind": "plain", "message": "3", "due_at": now + timedelta(hours=1)}
        await tx.tidy_tasks.add([TidyTask(community=here, room=room, created_at=now, **task)])
        call = {"plugin": "remind", "key": "1", "function": "ring", "member": str(scene.ann.id)}
        await tx.plugin_calls.put(PluginCall(community=here, due_at=task["due_at"], **call))
        changes, document = (SettingChange("language", "ru"),), '{"language": "ru"}'
        version = SettingsVersion(
            number=1, at=now, member="7", name="Mod", changes=changes, document=document
        )
        await tx.settings.add("telegram:-1", version)
        holder = Holder(platform="telegram", member="7", name="Mod")
        await tx.sign_ins.add("link", "a token", holder, now, now + timedelta(minutes=5))
        await tx.log_entries.add("discord:1", [LogEntry(what="delete", at=now, case=1)])
        await tx.communities.move("telegram:-1", "telegram:-2")
        await tx.communities.mark_told("telegram:-2", "lockdown", now - timedelta(days=1))

    await store.write(the_rest)
    await store.storage_backend.put(("action tally", scene.group.community, "", "count"), "1")
    return await scene.bot.cases()
