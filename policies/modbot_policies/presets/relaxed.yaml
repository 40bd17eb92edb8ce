# Of all that a provider finds, acts only on scams, threats, hate and sexual content
# involving minors.
rules:
  - name: flagged
    when: {library: moderators, suggestion: Block}
    do: [delete, warn]
    strikes: 1
  - name: blocklist
    when: {library: "*", suggestion: Block}
    do: [delete, warn]
    strikes: 1
  - name: bad-names
    when: {about: name, suggestion: Block}
    do: [escalate]
  - name: ban-lists
    when: {label: BanList}
    do: [escalate]
  - name: self-harm
    when: {label: SelfHarm}
    do: [escalate]
  # Among a member's first five posts, a scam goes at once, and a moderator has the last word.
  - name: newcomer-spam-again
    when: {label: Ad/Scam, provider: "*", suggestion: Block, posts: under 5, min_waiting: 1}
    do: [delete, warn, {mute: 1d}, escalate]
    strikes: 1
    provisional: true
  - name: newcomer-spam
    when: {label: Ad/Scam, provider: "*", suggestion: Block, posts: under 5}
    do: [delete, warn, escalate]
    strikes: 1
    provisional: true
  - name: newcomer-likely-spam-again
    when: {label: Ad/Scam, provider: "*", likely: true, posts: under 5, min_waiting: 1}
    do: [delete, warn, {mute: 1d}, escalate]
    provisional: true
  - name: newcomer-likely-spam
    when: {label: Ad/Scam, provider: "*", likely: true, posts: under 5}
    do: [delete, warn, escalate]
    provisional: true
  - name: scam
    when: {label: Ad, sub_label: Scam, suggestion: Block}
    do: [delete, warn]
    strikes: 1
  - name: threat-or-hate
    when: {label: Abuse, sub_label: [Threat, Hate], suggestion: Block}
    do: [delete, warn]
    strikes: 1
  - name: minors
    when: {label: Porn, sub_label: Minors, suggestion: Block}
    do: [delete, warn, escalate]
    strikes: 1
  - name: review
    when: {sub_label: [Scam, Threat, Hate]}
    do: [escalate]
  - name: tolerated
    when: {label: [Abuse, Porn, Ad], provider: "*"}
    do: []
  - name: sensitive
    when: {suggestion: [Review, Block]}
    do: [escalate]

ladder:
  expire_after: 14d
  steps:
    - {at: 3, do: [{mute: 1h}]}
    - {at: 5, do: [{mute: 1d}, escalate]}
