"""The tables, as the newest migration leaves them."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    text,
)

from modbot.store.moment import Moment
from modbot.store.ownership import (
    BlankByMember,
    Carry,
    DeleteByAccount,
    DeleteByAuthor,
    DeleteByCase,
    DeleteByMember,
    Discard,
    Leave,
    declarations,
    ownership,
)
from modbot.values.job_kinds import LIFTED_BY, RETRACT_NOTICE

FORMAT = "0002"
"""The newest migration. A new database is created from these tables and marked with it."""


def _partial(name: str, column: str, condition: str) -> Index:
    return Index(name, column, sqlite_where=text(condition), postgresql_where=text(condition))


def _of_case() -> Column[int]:
    return Column("case_id", Integer, ForeignKey("cases.id", ondelete="CASCADE"), primary_key=True)


def _due_and_undoes_nothing(table: Table) -> ColumnElement[bool]:
    undoing = [kind.name for kind in (*LIFTED_BY.values(), RETRACT_NOTICE)]
    return (table.c.status == "due") & table.c.name.not_in(undoing)


# What is left of a forgotten member's case. It is deleted once none of its jobs is due.
_BARE_NUMBER = {
    "evidence": None,
    "made_by": None,
    "decided_by": None,
    "digest": "",
    "strikes": 0,
    "status": "pardoned",
    "forgotten": True,
}
_GOES_WITH_ITS_CASE = Leave("the row is deleted with its case, once the sanction has ended")
_FOLLOWS_ITS_CASE = Leave("the row's case names the community")
_NO_MEMBER = Leave("no row is about a member")
_NO_COMMUNITY = Leave("no row is about a community")

# Every LargeBinary column is sealed by the vault. An account is a member with their platform.
metadata = MetaData()

cases = Table(
    "cases",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("community", Text, nullable=False),
    Column("room", Text, nullable=False),
    Column("scopes", Text, nullable=False),
    Column("member", Text, nullable=False),
    Column("member_kind", Text, nullable=False),
    Column("message", Text, nullable=False),
    # The message or album. A move leaves the old community id in it, as message ids start afresh.
    Column("subject", Text, nullable=False),
    # A keyed hash of the text, to tell an edit from a repeat.
    Column("digest", Text, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("label", Text, nullable=False),
    Column("sub_label", Text, nullable=False),
    Column("suggestion", Text, nullable=False),
    Column("score", Integer, nullable=False),
    Column("source", Text, nullable=False),
    Column("rule", Text, nullable=False),
    Column("opened_by", Text, nullable=False),
    Column("strikes", Integer, nullable=False),
    Column("total_strikes", Integer, nullable=False),
    Column("counted", Text, nullable=False),
    Column("strikes_expire_at", Moment, nullable=False),
    Column("status", Text, nullable=False),
    Column("policy", Text, nullable=False),
    Column("pattern", Boolean, nullable=False),
    Column("reports", Integer, nullable=False),
    Column("evidence", LargeBinary),
    Column("made_by", LargeBinary),
    Column("decided_by", LargeBinary),
    Column("forgotten", Boolean),
    Column("provisional", Boolean),
    Index("cases_by_subject", "subject"),
    Index("cases_by_member", "member", "community", "strikes_expire_at"),
    Index("cases_by_status", "community", "status", "created_at"),
    Index("cases_by_label", "community", "label", "status", "created_at"),
    Index("cases_by_rule", "community", "rule", "status", "created_at"),
    _partial("cases_with_evidence", "created_at", "evidence IS NOT NULL"),
    _partial("cases_open", "created_at", "status = 'open'"),
    _partial("cases_forgotten", "id", "forgotten IS NOT NULL"),
    sqlite_autoincrement=True,  # Members quote case numbers, so none is ever used twice.
    info=ownership(forget=BlankByMember(_BARE_NUMBER), move=Carry()),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("case_id", Integer, ForeignKey("cases.id", ondelete="CASCADE"), nullable=False),
    Column("name", Text, nullable=False),
    Column("seconds", BigInteger),
    Column("step", Integer, nullable=False),
    Column("target", Text, nullable=False),
    Column("room", Text, nullable=False),
    Column("community", Text, nullable=False),
    Column("lane", Text, nullable=False),
    Column("stage", Integer, nullable=False),
    Column("status", Text, nullable=False),
    Column("detail", Text, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("due_at", Moment, nullable=False),
    Index("jobs_by_case", "case_id"),
    Index("jobs_by_status", "status", "due_at"),
    sqlite_autoincrement=True,
    info=ownership(forget=DeleteByCase(only=_due_and_undoes_nothing), move=Carry()),
)

holds = Table(
    "holds",
    metadata,
    Column("job_id", Integer, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("community", Text, nullable=False),
    Column("member", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("until", Moment, nullable=False),
    Column("imposed", Boolean, nullable=False),
    Column("platform_until", Moment),
    Column("memo", Text, nullable=False),
    Index("holds_by_member", "community", "member"),
    info=ownership(forget=_GOES_WITH_ITS_CASE, move=Carry()),
)

appeals = Table(
    "appeals",
    metadata,
    _of_case(),
    Column("status", Text, nullable=False),
    Column("filed_at", Moment, nullable=False),
    Column("decided_at", Moment),
    Column("reason", LargeBinary),
    Column("answer", LargeBinary),
    Index("appeals_by_status", "status"),
    info=ownership(forget=DeleteByCase(), move=_FOLLOWS_ITS_CASE),
)

drafts = Table(
    "drafts",
    metadata,
    Column("account", Text, primary_key=True),
    Column("at", Moment, nullable=False),
    Column("draft", LargeBinary, nullable=False),
    info=ownership(forget=DeleteByAccount(), move=_NO_COMMUNITY),
)

reports = Table(
    "reports",
    metadata,
    _of_case(),
    Column("account", Text, primary_key=True),
    Column("at", Moment, nullable=False),
    Index("reports_by_account", "account", "at"),
    info=ownership(forget=DeleteByAccount(), move=_FOLLOWS_ITS_CASE),
)

cards = Table(
    "cards",
    metadata,
    _of_case(),
    Column("address", Text, primary_key=True),
    Column("message", Text, primary_key=True),
    # The order in which cases joined a shared review card. Null on a card that takes no others.
    Column("position", Integer),
    # Message ids start afresh under a community's new id, so its cards can no longer be edited.
    info=ownership(forget=_GOES_WITH_ITS_CASE, move=Discard("address")),
)

feedback = Table(
    "feedback",
    metadata,
    _of_case(),
    Column("kind", Text, nullable=False),
    Column("at", Moment, nullable=False),
    Column("lesson", LargeBinary, nullable=False),
    info=ownership(forget=DeleteByCase(), move=_FOLLOWS_ITS_CASE),
)

communities = Table(
    "communities",
    metadata,
    Column("community", Text, primary_key=True),
    Column("name", Text),
    Column("review_room", Text),
    Column("locked_until", Moment),
    # Empty where a moderator has turned the log off.
    Column("log_room", Text),
    info=ownership(forget=_NO_MEMBER, move=Carry(clash_on=(), keep="old")),
)

members = Table(
    "members",
    metadata,
    Column("community", Text, primary_key=True),
    Column("member", Text, primary_key=True),
    Column("joined_at", Moment),
    Column("joined_in_surge", Boolean),
    Column("last_seen", Moment),
    Column("name_hash", Text),
    Column("name_grade", Integer),
    Column("renames", Integer),
    Column("renamed_at", Moment),
    Column("returned_at", Moment),
    Column("hasty", Boolean),
    Column("pin", Integer),
    Column("outside_risk", Integer),
    Column("verified_at", Moment),
    Column("posts", Integer),
    Column("posted_at", Moment),
    Column("post_times", Text),
    Column("is_regular", Boolean),
    Column("accepted_name", Text),
    Index("members_by_joining", "community", "joined_at"),
    info=ownership(forget=DeleteByMember(), move=Carry(clash_on=("member",))),
)

challenges = Table(
    "challenges",
    metadata,
    Column("member", Text, primary_key=True),
    Column("community", Text, primary_key=True),
    Column("case_id", Integer, ForeignKey("cases.id", ondelete="CASCADE"), nullable=False),
    Column("occasion", Text, nullable=False),
    Column("state", Text, nullable=False),
    Column("tries", Integer, nullable=False),
    Column("deadline", Moment, nullable=False),
    Column("withholds", Boolean, nullable=False),
    Column("secret", Text, nullable=False),
    Column("gate_was_off", Boolean),
    Index("challenges_by_case", "case_id"),
    info=ownership(forget=_GOES_WITH_ITS_CASE, move=Carry(clash_on=("member",))),
)

risk_calls = Table(
    "risk_calls",
    metadata,
    _of_case(),
    Column("at", Moment, nullable=False),
    Column("call", LargeBinary, nullable=False),
    info=ownership(forget=DeleteByCase(), move=_FOLLOWS_ITS_CASE),
)

tickets = Table(
    "tickets",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("at", Moment, nullable=False),
    info=ownership(forget=_NO_MEMBER, move=_NO_COMMUNITY),
)

album_parts = Table(
    "album_parts",
    metadata,
    Column("subject", Text, primary_key=True),
    Column("message", Text, primary_key=True),
    Column("seen_at", Moment, nullable=False),
    Index("album_parts_by_age", "seen_at"),
    info=ownership(forget=_NO_MEMBER, move=Leave("message ids start afresh under the new id")),
)

recent_messages = Table(
    "recent_messages",
    metadata,
    # A row for every message would outgrow PostgreSQL's integer. SQLite numbers only an INTEGER.
    Column("id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
    Column("community", Text, nullable=False),
    Column("member", Text, nullable=False),
    Column("room", Text, nullable=False),
    Column("message", Text, nullable=False),
    Column("sent_at", Moment, nullable=False),
    Column("is_join_notice", Boolean, nullable=False),
    Index("recent_messages_by_member", "member"),
    Index("recent_messages_by_age", "sent_at"),
    # Message ids start afresh under a community's new id.
    info=ownership(forget=DeleteByMember(), move=Discard("community")),
)

tidy_tasks = Table(
    "tidy_tasks",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("community", Text, nullable=False),
    Column("room", Text, nullable=False),
    Column("message", Text, nullable=False),
    Column("cases", Text, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("due_at", Moment, nullable=False),
    Index("tidy_tasks_by_community", "community", "due_at"),
    sqlite_autoincrement=True,
    # Its room and its message stay behind under the old id.
    info=ownership(forget=_NO_MEMBER, move=Discard("community")),
)

inbox = Table(
    "inbox",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("message", LargeBinary, nullable=False),
    info=ownership(
        forget=DeleteByAuthor(), move=Leave("a waiting message keeps the id that it was sent under")
    ),
)

kept_commands = Table(
    "kept_commands",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("account", Text, nullable=False),
    Column("command", LargeBinary, nullable=False),
    info=ownership(
        forget=DeleteByAccount(), move=Leave("a kept command keeps the id that it was sent under")
    ),
)

settings_versions = Table(
    "settings_versions",
    metadata,
    Column("community", Text, primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("at", Moment, nullable=False),
    Column("member", Text, nullable=False),
    Column("name", LargeBinary),
    Column("changes", Text, nullable=False),
    # Not sealed, like the config file: a lost key must not change what the bot enforces.
    Column("document", Text),
    info=ownership(
        forget=BlankByMember({"member": "", "name": None}), move=Carry(clash_on=(), keep="old")
    ),
)

moves = Table(
    "moves",
    metadata,
    Column("old", Text, primary_key=True),
    Column("new", Text, nullable=False),
    info=ownership(forget=_NO_MEMBER, move=Leave("it is the record of the moves")),
)

told = Table(
    "told",
    metadata,
    Column("community", Text, primary_key=True),
    Column("topic", Text, primary_key=True),
    Column("at", Moment, nullable=False),
    info=ownership(forget=_NO_MEMBER, move=Leave("at worst, a reminder comes again early")),
)

provider_usage = Table(
    "provider_usage",
    metadata,
    Column("day", Text, primary_key=True),
    Column("provider", Text, primary_key=True),
    Column("kind", Text, primary_key=True),
    Column("count", BigInteger, nullable=False),
    info=ownership(forget=_NO_MEMBER, move=_NO_COMMUNITY),
)

plugin_values = Table(
    "plugin_values",
    metadata,
    Column("member", Text, primary_key=True),
    Column("community", Text, primary_key=True),
    Column("plugin", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("value", LargeBinary, nullable=False),
    info=ownership(forget=DeleteByMember(), move=Carry(clash_on=("member",))),
)

plugin_calls = Table(
    "plugin_calls",
    metadata,
    Column("community", Text, primary_key=True),
    Column("plugin", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("function", Text, nullable=False),
    Column("member", Text, nullable=False),
    Column("data", LargeBinary, nullable=False),
    Column("due_at", Moment, nullable=False),
    info=ownership(forget=DeleteByMember(), move=Carry(clash_on=("key",), keep="old")),
)

log_entries = Table(
    "log_entries",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("community", Text, nullable=False),
    Column("case_id", Integer, ForeignKey("cases.id", ondelete="CASCADE")),
    # The moderator whom it names.
    Column("account", Text),
    Column("at", Moment, nullable=False),
    Column("entry", LargeBinary, nullable=False),
    Index("log_entries_by_community", "community", "id"),
    sqlite_autoincrement=True,
    info=ownership(forget=DeleteByCase(), move=Carry()),
)

# The dashboard's sign-in links and sessions, each under the SHA-256 of its token.
sign_ins = Table(
    "sign_ins",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("account", Text, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("expires_at", Moment, nullable=False),
    Column("holder", LargeBinary, nullable=False),
    Column("notices", LargeBinary),
    info=ownership(forget=DeleteByAccount(), move=Leave("a former id leads to the new one")),
)

# Who has just been forgotten, for running bots to drop what they have in memory.
erasures = Table(
    "erasures",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("at", Moment, nullable=False),
    Column("account", LargeBinary, nullable=False),
    sqlite_autoincrement=True,
    info=ownership(forget=Leave("the row expires within minutes"), move=_NO_COMMUNITY),
)

declarations(metadata)  # A table that declares no ownership fails here, on import.
