"""The whole bot in a Telegram group or a Discord server, with "examplecoin" blocked."""

import textwrap

import pytest

BAD = "buy examplecoin"
LIBRARIES = "libraries: {banned: {words: [examplecoin], domains: [bad.example]}}\n"


def always(actions):
    """A policy that answers the blocked word with these actions and a strike."""
    return f"rules: [{{name: no-coins, when: {{label: Custom}}, do: [{actions}], strikes: 1}}]\n"


def job(case, action):
    return next(job for job in case.jobs if job.order.name == action)


def _starter(start_bot, standin, delivered):
    async def start(policy="", **options):
        config = f"platforms:\n  {standin.config}\n{LIBRARIES}{textwrap.dedent(policy)}"
        bot = await start_bot(config, **options)

        async def settled():
            """Wait for all events so far and the actions that they call for; return the cases."""
            await delivered()
            await bot.idle()
            return await bot.cases()

        bot.settled = settled
        return bot

    return start


@pytest.fixture
def group(telegram):
    return telegram.group()


@pytest.fixture
def on_telegram(telegram, start_bot):
    """`await on_telegram(yaml)` starts the bot."""
    return _starter(start_bot, telegram, telegram.drained)


@pytest.fixture
def server(discord):
    return discord.server()


@pytest.fixture
def on_discord(discord, server, start_bot):
    """`await on_discord(yaml)` starts the bot."""
    return _starter(start_bot, discord, discord.gateway.synced)
