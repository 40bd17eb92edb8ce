# modbot's settings. Every key is optional, and paths are relative to this file.
# `modbot validate` checks the file, and `modbot check "some text"` tries the policy.

# relaxed: acts on scams, threats and hate.
# balanced: also on insults, sexual content and adverts. It never kicks or bans by itself.
# strict: also on swearing, and ends in a ban.
# Each removes likely spam among a member's first five posts, and asks the moderators.
extends: balanced

# shadow records and reports cases, and acts on nobody. It is a good way to start.
mode: enforce

# Of what the bot says in chat: en, zh or ru.
language: en

# Removes the bot's notices after a while, used commands, and Telegram's join and leave notices.
tidy: {notices: 10m, commands: true, joins: true}

database: modbot.db

# How long the text of a case is kept.
retention: 30d

# Anyone who finds the bot can add it to a community. With this list, it works only in yours.
# only_communities: ["discord:123456789012345678", "telegram:-1001234567890"]

# Where the bot reports its own faults, and each community that it joins.
# operator_room: "telegram:-1005550000000"

# Tokens are read from DISCORD_TOKEN and TELEGRAM_TOKEN, in the environment or in .env.
# List platforms only to change that; then only those listed run.
# platforms:
#   discord:
#     token: ${DISCORD_TOKEN}
#   telegram:
#     token: ${TELEGRAM_TOKEN}

# The first that answers gives the verdict. `local` works offline, and is always the last resort.
# providers:
#   - use: tencent
#     secret_id: ${TENCENTCLOUD_SECRET_ID}
#     secret_key: ${TENCENTCLOUD_SECRET_KEY}
#     region: ap-singapore

# Your own lists. They apply whatever the provider.
# libraries:
#   rivals:
#     words: [examplecoin]
#     domains: [example.net]

# links:
#   allow: [example.org]
#   block_invites: true

# Tried before the preset's rules. For each verdict, the first match wins.
# rules:
#   - name: doubtful-insults-from-newcomers
#     when: {label: Abuse/Insult, suggestion: Review, posts: under 5}
#     do: [delete, escalate]

# ladder:
#   expire_after: 30d
#   steps:
#     - {at: 3, do: [{mute: 1h}]}
#     - {at: 5, do: [{mute: 1d}, escalate]}

# Moderators and the community's own bots are exempt already.
# exempt:
#   roles: [Trusted]

# Any policy key, for one community or one of its rooms.
# communities:
#   "telegram:-1001234567890":
#     review_room: -1009876543210
#     rooms:
#       "42": {extends: relaxed}
