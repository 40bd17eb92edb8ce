"""Members' post counts, provisional removals, and review cards that hold several cases."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("members", sa.Column("posts", sa.Integer()))
    op.add_column("members", sa.Column("posted_at", sa.BigInteger()))
    op.add_column("members", sa.Column("post_times", sa.Text()))
    op.add_column("members", sa.Column("is_regular", sa.Boolean()))
    op.add_column("members", sa.Column("accepted_name", sa.Text()))
    op.add_column("cases", sa.Column("provisional", sa.Boolean()))
    op.add_column("cards", sa.Column("position", sa.Integer()))
    op.add_column("challenges", sa.Column("gate_was_off", sa.Boolean()))
    op.create_table(
        "erasures",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.Column("account", sa.LargeBinary(), nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "settings_versions",
        sa.Column("community", sa.Text(), primary_key=True),
        sa.Column("number", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.Column("member", sa.Text(), nullable=False),
        sa.Column("name", sa.LargeBinary()),
        sa.Column("changes", sa.Text(), nullable=False),
        sa.Column("document", sa.Text()),
    )
    op.create_table(
        "kept_commands",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("account", sa.Text(), nullable=False),
        sa.Column("command", sa.LargeBinary(), nullable=False),
    )
    op.add_column("communities", sa.Column("log_room", sa.Text()))
    op.create_table(
        "log_entries",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("community", sa.Text(), nullable=False),
        sa.Column("case_id", sa.Integer(), sa.ForeignKey("cases.id", ondelete="CASCADE")),
        sa.Column("account", sa.Text()),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.Column("entry", sa.LargeBinary(), nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("log_entries_by_community", "log_entries", ["community", "id"])
    op.create_table(
        "recent_messages",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), primary_key=True),
        sa.Column("community", sa.Text(), nullable=False),
        sa.Column("member", sa.Text(), nullable=False),
        sa.Column("room", sa.Text(), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.Column("sent_at", sa.BigInteger(), nullable=False),
        sa.Column("is_join_notice", sa.Boolean(), nullable=False),
    )
    op.create_index("recent_messages_by_member", "recent_messages", ["member"])
    op.create_index("recent_messages_by_age", "recent_messages", ["sent_at"])
    op.create_table(
        "tidy_tasks",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("community", sa.Text(), nullable=False),
        sa.Column("room", sa.Text(), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.Column("cases", sa.Text(), nullable=False),
        sa.Column("created_at", sa.BigInteger(), nullable=False),
        sa.Column("due_at", sa.BigInteger(), nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("tidy_tasks_by_community", "tidy_tasks", ["community", "due_at"])
    op.create_table(
        "plugin_calls",
        sa.Column("community", sa.Text(), primary_key=True),
        sa.Column("plugin", sa.Text(), primary_key=True),
        sa.Column("key", sa.Text(), primary_key=True),
        sa.Column("function", sa.Text(), nullable=False),
        sa.Column("member", sa.Text(), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.Column("due_at", sa.BigInteger(), nullable=False),
    )
    op.create_table(
        "sign_ins",
        sa.Column("digest", sa.Text(), primary_key=True),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("account", sa.Text(), nullable=False),
        sa.Column("created_at", sa.BigInteger(), nullable=False),
        sa.Column("expires_at", sa.BigInteger(), nullable=False),
        sa.Column("holder", sa.LargeBinary(), nullable=False),
        sa.Column("notices", sa.LargeBinary()),
    )
    op.create_index("cases_by_label", "cases", ["community", "label", "status", "created_at"])
    op.create_index("cases_by_rule", "cases", ["community", "rule", "status", "created_at"])
    is_open = sa.text("status = 'open'")
    op.create_index(
        "cases_open", "cases", ["created_at"], sqlite_where=is_open, postgresql_where=is_open
    )
    # Nobody's posts were counted so far, so go by whether they came back after the day (in UTC)
    # on which they joined. Without a recorded join, they were there before the bot.
    op.execute(
        "UPDATE members SET is_regular = true"
        " WHERE joined_at IS NULL OR last_seen / 86400000 > joined_at / 86400000"
    )
    # So far, only an operator's action could have these names, which the bot's own jobs now have.
    op.execute(
        "UPDATE jobs SET name = 'plugin:' || name WHERE name IN ('purge', 'purged', 'restore')"
    )
