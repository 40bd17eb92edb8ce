"""The subcommands and their options. Each imports its code when it runs, to keep `--help` quick."""

import atexit
import gc
import io
import sys
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from modbot.errors import InputError, ModbotError

app = typer.Typer(
    help="A moderation bot for Discord and Telegram that explains and can undo each decision.",
    epilog="`modbot --version` prints the version.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
database = typer.Typer(help="Work on the database.", no_args_is_help=True, rich_markup_mode=None)
app.add_typer(database, name="db")


class Author(StrEnum):
    """Who is taken to have written a text that has no author."""

    NEWCOMER = "newcomer"
    REGULAR = "regular"

    @property
    def posts(self) -> int:
        from modbot.policy.posts import REGULAR

        return REGULAR if self is Author.REGULAR else 0


AuthorOption = Annotated[
    Author, typer.Option("--as", case_sensitive=False, help="Whose a text without an author is.")
]
ConfigOption = Annotated[
    Path | None,
    typer.Option(
        "--config", envvar="MODBOT_CONFIG", metavar="FILE", help="The config; modbot.yaml if unset."
    ),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
CommunityOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Such as discord:123.")
]
RoomOption = Annotated[str | None, typer.Option(metavar="ID", help="One room of the community.")]
DayOption = Annotated[
    datetime | None, typer.Option(formats=["%Y-%m-%d"], help="This day included.")
]


@app.command()
def run(
    config: ConfigOption = None,
    or_demo: Annotated[
        bool, typer.Option("--or-demo", help="Open the demo if there is no token.")
    ] = False,
) -> None:
    """Moderate until stopped."""
    from modbot.cli.run import run

    run(config, or_demo=or_demo)


@app.command()
def demo(
    config: ConfigOption = None,
    dashboard: Annotated[
        bool, typer.Option("--dashboard", help="Open the dashboard on made-up cases instead.")
    ] = False,
) -> None:
    """Try the bot in a terminal chat room."""
    from modbot.cli.run import demo

    demo(config, dashboard=dashboard)


@app.command()
def dashboard_link(config: ConfigOption = None) -> None:
    """Print a link that signs the operator in to the dashboard."""
    from modbot.cli.dashboard_link import dashboard_link

    dashboard_link(config)


@app.command()
def init(
    config: ConfigOption = None,
    community: Annotated[
        list[str] | None,
        typer.Option(metavar="ADDRESS", help="Work only here, such as discord:123. Repeatable."),
    ] = None,
) -> None:
    """Write a commented config. In a terminal, also check and save a bot token."""
    from modbot.cli.init.command import init

    init(config, community or [])


@app.command()
def validate(config: ConfigOption = None) -> None:
    """Check a config."""
    from modbot.cli.config_files import validate

    validate(config)


@app.command()
def doctor(config: ConfigOption = None) -> None:
    """Check the tokens, rights, database and providers, changing nothing."""
    from modbot.cli.doctor.command import doctor

    doctor(config)


@app.command("config")
def show_policy(
    community: Annotated[str | None, typer.Argument(help="Such as discord:123.")] = None,
    config: ConfigOption = None,
    room: RoomOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print the policy in force, and where each value comes from."""
    from modbot.cli.effective_policy import show_policy

    show_policy(config, community, room, as_json=as_json)


@app.command()
def schema(config: ConfigOption = None) -> None:
    """Print the config's JSON Schema, for editors."""
    from modbot.cli.config_files import schema

    schema(config)


@app.command()
def plugins(config: ConfigOption = None) -> None:
    """List the plugins, with their settings."""
    from modbot.cli.plugins import list_plugins

    list_plugins(config)


@app.command()
def check(
    text: str,
    config: ConfigOption = None,
    as_json: JsonOption = False,
    author: AuthorOption = Author.NEWCOMER,
    community: CommunityOption = None,
    room: RoomOption = None,
) -> None:
    """Show the verdict, rule and actions for a text, and why."""
    from modbot.cli.check import check

    check(text, config, as_json=as_json, posts=author.posts, community=community, room=room)


@app.command()
def scan(
    file: Annotated[Path | None, typer.Argument(help="A chat export, CSV, .jsonl or text.")] = None,
    config: ConfigOption = None,
    as_json: JsonOption = False,
    author: AuthorOption = Author.NEWCOMER,
    against: Annotated[
        Path | None,
        typer.Option(metavar="OLD.yaml", help="List only what changes from this config."),
    ] = None,
    stored: Annotated[bool, typer.Option("--cases", help="Scan the stored cases instead.")] = False,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write an HTML report.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(help="Where it cannot be told, such as gbk.")
    ] = None,
) -> None:
    """Try the policy on a file, acting on nobody and storing nothing."""
    if (file is None) != stored or (stored and report):
        raise InputError(
            "Give a FILE to scan, or --cases. For a report of the cases, use `report`."
        )
    if file is None:
        from modbot.cli.scan.stored_cases import rescan

        rescan(config, against, as_json=as_json)
    else:
        from modbot.cli.scan.command import scan

        scan(
            file,
            config,
            as_json=as_json,
            posts=author.posts,
            against=against,
            report=report,
            encoding=encoding,
        )


@app.command()
def cases(
    config: ConfigOption = None,
    as_json: JsonOption = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV for a spreadsheet.")] = False,
    community: CommunityOption = None,
    member: Annotated[str | None, typer.Option(metavar="ID")] = None,
    status: Annotated[
        str | None, typer.Option(help="Such as open, overturned, expired or seen.")
    ] = None,
    since: DayOption = None,
    until: DayOption = None,
) -> None:
    """List the recorded cases."""
    from modbot.cli.cases import case_filter, list_cases

    list_cases(
        config, case_filter(community, member, status, since, until), as_json=as_json, as_csv=as_csv
    )


@app.command()
def report(
    config: ConfigOption = None,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE")] = Path("report.html"),
    days: Annotated[int, typer.Option(min=1, max=36500)] = 30,
    community: CommunityOption = None,
) -> None:
    """Write one HTML page of cases, rules, appeals and providers."""
    from modbot.cli.report import report

    report(config, output, days, community)


@app.command("new-plugin")
def new_plugin(name: Annotated[str, typer.Argument(help="Such as word_count.")]) -> None:
    """Write a plugin's package, with a test, into a new folder."""
    from modbot.cli.new_plugin.command import new_plugin

    new_plugin(name)


@app.command()
def forget(
    member: Annotated[str, typer.Argument(help="discord:123, or an id on every platform.")],
    config: ConfigOption = None,
) -> None:
    """Erase all that is stored about a member."""
    from modbot.cli.forget import forget

    forget(member, config)


@app.command()
def backup(
    to: Annotated[Path | None, typer.Argument(help="A new file, or a folder.")] = None,
    config: ConfigOption = None,
) -> None:
    """Copy the SQLite database, also while the bot runs."""
    from modbot.cli.backup import backup

    backup(config, to)


@database.command("copy")
def db_copy(
    places: Annotated[
        list[str],
        typer.Argument(metavar="[FILE] [URL]", help="One of the two may be left to the config."),
    ],
    config: ConfigOption = None,
) -> None:
    """Move a SQLite history into an empty PostgreSQL database."""
    from modbot.cli.backup import db_copy

    db_copy(config, places)


@app.command()
def health(config: ConfigOption = None) -> None:
    """Exit with 0 if the running bot is healthy."""
    from modbot.cli.health import health

    health(config)


@app.command()
def serve(
    config: ConfigOption = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8080,
) -> None:
    """Offer the TextModeration API until stopped."""
    from modbot.cli.serve import serve

    serve(config, host, port)


def main() -> None:
    """Exit with 0 when done, 1 when failed, and 2 for bad usage or a bad config."""
    gc.set_threshold(50_000)  # Importing makes little garbage, and looking for it slows the start.
    atexit.register(gc.freeze)  # The same search at the exit takes a sixth of a short command.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    if sys.argv[1:] == ["--version"]:  # Not Typer's option: to read one, it imports pydantic.
        from importlib.metadata import version

        print(f"modbot {version('modbot')}")
        sys.exit()
    try:
        app(prog_name="modbot")
    except ModbotError as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
