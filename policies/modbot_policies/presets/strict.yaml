# Acts on swearing too, and ends its ladder in a ban.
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
    do: [challenge, escalate]
  - name: ban-lists
    when: {label: BanList}
    do: [challenge, escalate]
  - name: self-harm
    when: {label: SelfHarm}
    do: [escalate]
  - name: minors
    when: {label: Porn, sub_label: Minors, suggestion: Block}
    do: [delete, warn, escalate]
    strikes: 1
  # Among a member's first five posts, spam goes at once, and a moderator has the last word.
  - name: newcomer-spam-again
    when: {label: [Ad, Porn/Solicitation], provider: "*", suggestion: Block, posts: under 5, min_waiting: 1}
    do: [delete, warn, {mute: 1d}, escalate]
    strikes: 1
    provisional: true
  - name: newcomer-spam
    when: {label: [Ad, Porn/Solicitation], provider: "*", suggestion: Block, posts: under 5}
    do: [delete, warn, escalate]
    strikes: 1
    provisional: true
  - name: newcomer-likely-spam-again
    when: {label: [Ad, Porn/Solicitation], provider: "*", likely: true, posts: under 5, min_waiting: 1}
    do: [delete, warn, {mute: 1d}, escalate]
    provisional: true
  - name: newcomer-likely-spam
    when: {label: [Ad, Porn/Solicitation], provider: "*", likely: true, posts: under 5}
    do: [delete, warn, escalate]
    provisional: true
  - name: swearing
    when: {label: Abuse, sub_label: Profanity, min_score: 80}
    do: [delete, warn]
    strikes: 1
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
  - name: repeated-insults
    when: {label: Abuse/Insult, suggestion: Review, provider: "*", nth_repeat: 3}
    do: [warn, escalate]
  - name: review
    when: {suggestion: Review}
    do: [escalate]
  # A provider's other labels, such as politics, are for a person to weigh.
  - name: sensitive
    when: {provider: "*"}
    do: [escalate]
  - name: behaviour
    when: {suggestion: Block}
    do: [delete, warn]
    strikes: 1

detectors: {flood: {}, repeats: {}, crossposts: {}, mentions: {}, copies: {}, reactions: {}, surge: {}}

gate: risky
challenge: {at_deadline: kick}

ladder:
  expire_after: 60d
  steps:
    - {at: 2, do: [{mute: 1h}]}
    - {at: 3, do: [{mute: 1d}, escalate]}
    - {at: 5, do: [ban]}
