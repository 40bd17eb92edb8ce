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

gate: risky

ladder:
  expire_after: 30d
  steps:
    - {at: 3, do: [{mute: 1h}]}
    - {at: 5, do: [{mute: 1d}, escalate]}
