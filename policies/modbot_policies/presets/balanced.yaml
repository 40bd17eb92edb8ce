# The default. It never kicks or bans by itself, and lets undirected swearing through.
rules:
  - name: flagged
    when: {library: moderators, suggestion: Block}
    do: [delete, warn]
    strikes: 1
  - name: blocklist
    when: {library: "*", suggestion: Block}
    do: [delete, warn]
    strikes: 1
  - name: swearing
    when: {label: Abuse, sub_label: Profanity, provider: "*"}
    do: []
  - name: abuse
    when: {label: Abuse, suggestion: Block}
    do: [delete, warn]
    strikes: 1
  - name: sexual-content
    when: {label: Porn, suggestion: Block}
    do: [delete, warn]
    strikes: 1
  - name: advertising
    when: {label: Ad, suggestion: Block}
    do: [delete, warn]
    strikes: 1
  - name: custom
    when: {label: Custom, suggestion: Block}
    do: [delete, warn]
    strikes: 1
  - name: surge
    when: {label: Raid, sub_label: Surge}
    do: [lockdown]
  - name: raid
    when: {label: Raid, suggestion: Block}
    do: [delete, {mute: 1h}, lockdown]
    strikes: 1
  - name: possible-raid
    when: {label: Raid, suggestion: Review, member_age: under 1d}
    do: [challenge, escalate]
  - name: crossposting
    when: {label: Spam, sub_label: Crosspost, suggestion: Block}
    do: [delete, {mute: 1h}]
    strikes: 1
  - name: reaction-spam
    when: {label: Spam, sub_label: Reactions, suggestion: Block}
    do: [{mute: 1h}, escalate]
    strikes: 1
  - name: flooding
    when: {label: Spam, sub_label: [Flood, Repeat, Mentions], suggestion: Block}
    do: [delete, warn]
    strikes: 1
  - name: review
    when: {suggestion: Review}
    do: [escalate]
  # A provider's other labels, such as self-harm or politics, are for a person to weigh.
  - name: sensitive
    when: {provider: "*"}
    do: [escalate]
  - name: behaviour
    when: {suggestion: Block}
    do: [delete, warn]
    strikes: 1

detectors: {flood: {}, repeats: {}, crossposts: {}, mentions: {}, copies: {}, reactions: {}, surge: {}}

gate: risky

ladder:
  expire_after: 30d
  steps:
    - {at: 3, do: [{mute: 1h}]}
    - {at: 5, do: [{mute: 1d}, escalate]}
