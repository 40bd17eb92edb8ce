"""What `banlists` says to people, by language."""

SENTENCES = {
    "en": {
        "listed": "listed by {name}",
        "shared": "banned by the moderators of another community in your group",
        "sent": "On Telegram, I send each newcomer's id, and nothing else, to {services}.",
        "local": "I look for each newcomer's id in ban lists that I hold myself.",
        "kept": "If a moderator bans you, I keep your id to warn linked communities when you join"
        " them. They never see why, and lifting the ban withdraws it.",
    },
    "ru": {
        "listed": "есть в списке {name}",
        "shared": "забанен модераторами другого сообщества вашей группы",
        "sent": "В Telegram я отправляю id каждого новичка, и ничего больше, в {services}.",
        "local": "Я ищу id каждого новичка в списках банов, которые храню сам.",
        "kept": "Если модератор вас забанит, я сохраню ваш id и предупрежу связанные сообщества,"
        " когда вы в них вступите. Причину они не увидят, а снятие бана удалит запись.",
    },
    "zh": {
        "listed": "在 {name} 名单中",
        "shared": "已被同组另一个社区的管理员封禁",
        "sent": "在 Telegram 上，我只会把每位新成员的 id 发送给 {services}。",
        "local": "我会在自己保存的封禁名单中查找每位新成员的 id。",
        "kept": "如果管理员封禁了你，我会保存你的 id，在你加入关联社区时提醒对方。"
        "对方看不到原因，解除封禁后记录即撤回。",
    },
}
