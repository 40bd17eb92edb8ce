# Every key that release 0.1.0 knew.
extends: strict
mode: enforce
language: ru
notices: {warning.removed: "{member}, no."}
biz_type: chat
providers:
  - use: local
    thresholds:
      Abuse: {review: 70, block: 90}
      Porn: {review: 50, block: 101}
      Ad: {review: 50, block: 84}
  - {use: openai, ask: on_review, daily_budget: 2000, pseudonymise: true, images: false,
     endpoint: "http://127.0.0.1:1/", rate_limit: 4, timeout: 5s, api_key: key, model: m,
     block_at: 80}
  - {use: guard, endpoint: "http://127.0.0.1:1/", rate_limit: 10, timeout: 30s, api_key: key,
     model: llama-guard3}
  - {use: ilivedata, endpoint: "http://127.0.0.1:1/", rate_limit: 20, timeout: 5s, app_id: "1",
     secret_key: key, strategy_id: DEFAULT}
  - {use: ccb, endpoint: "http://127.0.0.1:1/", rate_limit: 500, timeout: 5s,
     image_rate_limit: 500, image_timeout: 15s, secret_id: id, secret_key: key, token: token,
     region: wh, signature_method: HmacSHA256, version: "2019-03-05", text_encoding: base64,
     review_at: 50, block_at: 90}
  - {use: tencent, endpoint: "http://127.0.0.1:1/", rate_limit: 1000, timeout: 5s,
     image_rate_limit: 100, image_timeout: 15s, secret_id: id, secret_key: key, token: token,
     region: ap-singapore, signature_method: TC3-HMAC-SHA256,
     image_endpoint: "http://127.0.0.1:1/", biz_type: chat, biz_tag: tag, source_language: en,
     type: TEXT_AIGC}
detectors:
  copies: {accounts: 15, within: 1m}
  crossposts: {rooms: 4, within: 30s}
  flood: {messages: 15, within: 10s}
  mentions: {members: 10, within: 30s}
  reactions: {messages: 25, within: 5m}
  repeats: {times: 5, within: 30s}
  surge: {joins: 20, within: 1m}
libraries:
  rivals:
    words: [examplecoin, "pump group*"]
    file: [words.txt]
    patterns: ['ref(erral)?=\w+']
    domains: [example.com, discord.gg/rival]
    allow: [examplecoin lawsuit, news.example.com]
    label: Ad
    sub_label: Rival
    suggestion: Block
links: {allow: [example.org], block_invites: true}
rules:
  - name: every-condition
    when: {label: Ad, sub_label: Rival, suggestion: Block, min_score: 10, keyword: examplecoin,
           library: rivals, role: Guest, account_age: under 7d, member_age: over 1d,
           min_strikes: 1, risk_level: 2, edited: true}
    do: [delete, warn, {mute: 1h}, log, webhook, escalate]
    strikes: 2
    mode: shadow
  - {name: from-local, when: {provider: local, min_score: 99}, do: [{ban: 1d}]}
  - {name: sex, when: {label: Porn}, do: [challenge]}
  - {name: raid, when: {label: Raid}, do: [lockdown]}
ladder:
  expire_after: 30d
  steps: [{at: 3, do: [{mute: 1h}]}, {at: 5, do: [kick]}, {at: 7, do: [ban]}]
gate: risky
challenge: {within: 10m, tries: 3, at_deadline: kick, room: "42", lockdown: 15m}
exempt: {moderators: true, bots: false, members: [1], roles: [Trusted], rooms: [2]}
database: modbot.db
retention: 30d
only_communities: ["discord:123", "telegram:-1001"]
operator_room: "discord:9"
platforms:
  discord: {token: token, api_url: "http://127.0.0.1:1/", catch_up: 1d, shard_count: 2,
            shards: [0, 1]}
  telegram:
    token: "123456:token"
    api_url: "http://127.0.0.1:1"
    webhook: {url: "https://bot.example.org/telegram", host: 127.0.0.1, port: 8443,
              secret_token: secret}
actions:
  webhook: {url: "http://127.0.0.1:1/", secret: secret, include_text: true}
communities:
  "discord:123":
    review_room: 222
    language: zh
    rooms:
      "333": {extends: relaxed, review_room: 444, detectors: {copies: off}}
plugins: []
examples:
  - {text: good morning, actions: [], community: "discord:123", room: 333}
serve:
  keys: [{secret_id: my-app, secret_key: a-long-enough-made-up-secret, rate_limit: 100}]
  biz_types:
    kids: {providers: [local], libraries: {slang: {words: [heck]}}, links: {block_invites: true}}
verification:
  url: https://verify.example.org
  host: 127.0.0.1
  port: 8081
  proxies: [127.0.0.1]
  tianyu: {secret_id: id, secret_key: key, endpoint: "http://127.0.0.1:1/", captcha: false,
           timeout: 5s}
monitoring: {host: 127.0.0.1, port: 9464}
log_format: json
