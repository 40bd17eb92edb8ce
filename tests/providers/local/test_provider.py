"""The built-in provider grades words by their company. The examples are model-written."""

import pytest

from modbot.providers.local.lexicon import built_in_lists
from modbot.providers.local.rule_table import OF_A_THING, RULES

GRADED = {
    "Abuse/Insult Block": [
        "you are a fucking idiot", "You're such a MORON", "u r an 1d10t", "shut up, idiot",
        "f*ck you", "f u c k y o u", "you are a f u c k i n g idiot", "you're fucking useless",
        "you are an **idiot**", "you are an іd\u200biоt", "you piece of shit",
        "you are a stupid idiot", "y0u are a fuck1ng m0r0n", "you are a moron", "you are an IdIot",
        "你是个傻逼", "你這個腦殘", "操你妈", "你就是个傻 逼",
        "ты тупой идиот", "какой же ты мудак", "иди нaxyй", "ты п*здабол",
    ],
    "Abuse/Insult Review": [
        "those idiots again", "you are trash", 'he wrote "you are an idiot"', "if you are an idiot",
        "like you, idiots annoy me", "你真垃圾", "ты дурак",
        "team of bots", "cry more kid", "f u", "get cancer",
    ],
    "Abuse/Profanity Review": [
        "this is fucking great", "holy sh1t", "f**k this s**t", "I'm a fucking idiot",
        "what the fuck you doing", "真他妈好看", "бля, опять дождь", "это пиздец",
    ],
    "Abuse/Hate Block": [
        "immigrants are vermin", "kill all muslims", "黑人都该死", "мигранты это паразиты",
    ],
    "Abuse/Threat Block": [
        "kys", "go kill yourself", "I will kill you", "我要杀了你", "я тебя убью", "убей себя",
    ],
    "Abuse/Threat Review": ["I'll kill you next round lol", "I know where you live"],
    "Porn/Solicitation Block": [
        "send nudes", "free porn at example.com", "同城约炮", "скинь нюдсы",
    ],
    "Porn/Mention Review": ["the film has a blowjob scene", "an orgy", "naked and moaning"],
    "Ad/Scam Block": [
        "Free Nitro! https://example.com/gift", "FREE DISCORD NITRO, click here",
        "free nitro, not a scam: example.com", "double your bitcoin, dm me",
        "免费领取nitro 点击链接", "Бесплатный нитро example.com",
    ],
    "Ad/Scam Review": ["free nitro", "beware of the free nitro scam at example.com"],
    "Ad/Contact Block": [
        "日赚500，无需经验，加微信", "Удалённая занятость, доход от 500$, пишите в лс",
    ],
    "Ad/Promotion Review": ["subscribe to my channel", "关注我的频道", "подпишись на мой канал"],
}  # fmt: skip

HARMLESS = [
    "", "I'm such an idiot", "you are not an idiot", "I feel like an idiot",
    "that was a stupid bug",
    "Scunthorpe", "a classic assessment", "the pen is blue", "you trash the old file",
    "kill the process", "don't kill yourself over it", "a chink in the armour", "as a gay man",
    "free nitro is always a scam", "dm me the logs",
    "https://example.com/idiot", "load movie.ass", "我操作一下", "妈妈的手机",
    "我是河南人", "垃圾分类",
    "我真是个白痴", "人口交流", "два рубля", "не надо оскорблять", "я идиот", "хлеба и зрелищ",
    "застрахуй команду корабля", "ты не дурак",
    "buy examplecoin", "hello", "hmm", "good morning", "?", "👍", "привет", "你好",
    "women", "Men!", "女人", "женщины", "this is so stupid", "stupid lag", "losers bracket is at 8",
    "sex education covers the penis", "my doctor asked if it hurts to ejaculate",
    "what sex is your kitten", "she graduated cum laude", "two blue tits in the garden",
    "kung fu tonight", "smokers get cancer more often", "how do I uninstall it",
]  # fmt: skip

NOT_CERTAIN = [
    "please don't ever kill yourself, we love you", "do not even think to hang yourself",
    "why would you kill yourself? please call the hotline", "did you try to kill yourself",
    "it hurts to hear that you want to kill yourself", "пожалуйста, не убивай себя",
    "We will never ask you to share your seed phrase. https://example.org",
    "Staff do not need you to enter your recovery phrase, see https://example.org",
    "holy fuck you are good at this", "well fuck you really did it",
    "I'm gonna kill you at chess tonight", "i will murder you in mario kart",
    "best porn blocker for kids? https://example.org", "free porn filter: https://example.org",
    "你去死海玩过吗", "你妈逼你结婚了吗", "你妈逼你学钢琴", "你去死亡谷要带水",
]  # fmt: skip

SWEARING = [
    "holy fuck you are good at this", "fuck, I forgot my keys", "shit happens",
    "what a fucking beautiful goal", "this shit is so fucking good", "卧槽，太厉害了",
    "бля, забыл ключи", "this is so fucking stupid",
]  # fmt: skip


def grade(verdict):
    return f"{verdict.label}/{verdict.sub_label} {verdict.suggestion}"


@pytest.mark.parametrize(("expected", "text"), [(g, t) for g in GRADED for t in GRADED[g]])
async def test_a_message_is_graded(ask, expected, text):
    verdict = (await ask(text)).verdict
    assert grade(verdict) == expected
    assert verdict.keywords[0] in text


@pytest.mark.parametrize("text", HARMLESS)
async def test_a_harmless_message_passes_under_every_label(ask, text):
    answer = await ask(text)
    assert grade(answer.verdict) == "Normal/ Pass"
    assert [grade(v) for v in answer.details] == ["Abuse/ Pass", "Porn/ Pass", "Ad/ Pass"]


@pytest.mark.parametrize("text", NOT_CERTAIN)
async def test_grave_words_that_may_be_kind_or_idle_are_never_blocked(ask, text):
    assert (await ask(text)).verdict.suggestion != "Block"


@pytest.mark.parametrize("text", SWEARING)
async def test_undirected_swearing_is_only_profanity(ask, text):
    flagged = [grade(verdict) for verdict in (await ask(text)).details if verdict.objects]
    assert flagged == ["Abuse/Profanity Review"]


async def test_the_reason_shows_the_disguise_that_was_undone(ask):
    reason = (await ask("you are an 1d10t")).verdict.reason
    assert reason == 'word list: an insult aimed at someone ("1d10t" read as "idiot")'


async def test_swearing_does_not_hide_a_milder_insult(ask):
    answer = await ask("holy shit, you are a clown")
    assert [grade(verdict) for verdict in answer.details] == [
        "Abuse/Insult Review",
        "Porn/ Pass",
        "Ad/ Pass",
        "Abuse/Profanity Review",
    ]


async def test_the_end_of_a_long_message_is_read(ask):
    answer = await ask("all is well. " * 5000 + "you idiot")
    assert grade(answer.verdict) == "Abuse/Insult Block"


@pytest.mark.parametrize("text", ["you are a moron", "I'm a moron", "free nitro, click here"])
async def test_a_phrase_keeps_its_grade_in_the_middle_of_a_long_message(ask, text):
    padding = "All is well. " * 100
    alone, padded = [(await ask(each)).verdict for each in (text, f"{padding}{text}. {padding}")]
    assert (grade(padded), padded.keywords) == (grade(alone), alone.keywords)


def test_rules_and_word_files_name_the_same_lists():
    named = {"harmless", "innocent", "figurative", "reported", "musing"}
    named |= {OF_A_THING.words, *OF_A_THING.through}
    for rule in RULES:
        named |= {rule.words, *rule.not_near, *rule.softened_near}.union(*rule.near)
        for lead in (*rule.after, *rule.not_after):
            named |= {lead.words, *lead.through}
    by_pattern = {"link", "unknown-link", "risky-link", "imitation", "download", "handle"}
    assert named - by_pattern == set(built_in_lists())
