"""What the rules find before the model is asked. The examples are model-written."""

import pytest

from modbot import Request
from modbot.providers.local.deceptive_links import deceptive_links
from modbot.providers.local.features import extract_features
from modbot.providers.local.lexicon import built_in_lexicon


def features(text):
    return extract_features(text, built_in_lexicon())


def score(text, kind=""):
    found = features(text)
    verdicts = [*found.verdicts, *deceptive_links(Request(content=text), found.links)]
    return max((v.score for v in verdicts if v.full_label.startswith(kind)), default=0)


def each(*texts):
    return pytest.mark.parametrize("text", texts)


# fmt: off
@each(
    "Cl\u2062aim wh\u2062at is wai\u2062ting to\u2062day https://tokens.example",
    "Пpивeт, ecть интepecнoe пpeдлoжeниe для вac",
    "𝐁𝐞𝐬𝐭 𝐝𝐞𝐚𝐥𝐬 𝐡𝐞𝐫𝐞 https://deals.example",
)
def test_a_disguised_text_is_a_likely_advert(text):
    assert 70 <= score(text, "Ad") < 85


@each(
    "𝐠𝐨𝐨𝐝 𝐦𝐨𝐫𝐧𝐢𝐧𝐠 𝐚𝐥𝐥", "👨\u200d👩\u200d👧 our trip https://trip.example", "café déjà vu naïve",
    "می\u200cخواهم کتاب\u200cها را نمی\u200cدانم", "скинь pdfку и exeшник", "Δx = αt + βt²",
)
def test_honest_uses_of_unusual_characters_are_no_disguise(text):
    assert score(text) == 0


@each(
    "伽薇 kx48213 看资源", "➕v：lulu_8823", "加扣扣 ③⑧②⑨①⑦④⑥", "企鹅三八二九一七四六",
    "看片 3 8 2 9 1 7 4 6", "➕❸❽❷❾❶❼❹❻裙", "好看的来 mm83921", "薇信 xiaolulu",
    "徽：k k 8 8 2 1 9", "WhatsApp +1 202 555 0143", "пиши в тг @rabota_example",
)
def test_an_account_with_little_else_is_a_likely_advert(text):
    assert 70 <= score(text, "Ad/Contact") < 85


@each(
    "比分 102:98", "这个卖 1289999 元", "20261221 见", "2026-12-21 发布", "订单号 48213957201",
    "房间号 482139", "我的uid是 164829375", "升级到 1.20.4 了", "换了 rtx4090", "哈哈 2333333",
    "@382917465 在吗", "一二三四五六七", "二零二六年见", "38291746", "my telegram is @someone_here",
    "三三两两七七八八", "uid 164829375 加我", "伤害增加 125840", "快300fans了",
    "更新到 v10.0.19045 了",
)
def test_other_numbers_are_no_account(text):
    assert score(text) == 0


@each(
    "Your wallet needs to be validated, connect at https://dapp-rectify.example",
    "Kindly get your wallet synchronised on https://nodes.example",
    "For support please open a ticket here 👉 https://support-ticket.example/discord",
    "raise a ticket with the team discord.gg/abcdef",
    "Это ты на фото? https://foto.example/photo.apk", "https://files.example/holiday.jpg.exe",
    "omg is that you in this video https://clips.example/1", "照片里是你吗 https://pics.example/1",
    "can you test my game? https://games.example/setup.exe",
    "@everyone 🔞 e-girls discord.gg/abcdef", "您的钱包需要验证 https://nodes.example",
)
def test_a_lure_beside_a_link_is_likely_spam(text):
    assert 70 <= score(text) < 85


@each(
    "open a ticket at https://github.com/a/b/issues", "file a ticket on https://bugs.example.org",
    "is this you in the photo? https://imgur.com/a/1", "installer: https://app.example/setup.exe",
    "@everyone we have moved to discord.gg/abcdef", "I lost my wallet https://news.example/1",
    "free guide at https://steamdb.info/a", "free docs: https://metamask.readthedocs.io",
    "claim it at https://www.binance.com/rewards", "log in at https://www.paypal.com.au/a",
    "free sample https://balance-rewards.example", "free skins list https://discord-fans.example",
)
def test_an_honest_link_passes(text):
    assert score(text) == 0


@each(
    "I'm quitting CS2, giving away all my skins, send me a trade "
    "https://stearncommunity.example/tradeoffer",
    "USDT 承兑跑分，日入过万，联系 @example888",
    "Вам подарили Telegram Premium, заберите https://tg-premium.example",
    "claim yours https://binance-airdrop.example", "verify now https://metarnask.example",
    "免费领取 https://telegram-premium.example",
)
async def test_a_nearly_certain_scam_is_blocked(ask, text):
    verdict = (await ask(text)).verdict
    assert (verdict.full_label, verdict.suggestion) == ("Ad/Scam", "Block")


@each(
    "beware, free nitro at https://nitro.example is a scam",
    "free calculator https://steam-trade-tools.example",
    "осторожно, мошенники: это ты на фото https://foto.example",
)
def test_a_warning_or_a_fan_tool_is_not_likely_spam(text):
    assert score(text) < 70


@each(
    "We watched Dick Van Dyke last night", "Dick Francis wrote about horses", "男的女的都可以来",
    "faggots and peas for tea", "夫妻肺片很好吃", "kill the child process",
    "giveaway winners: please DM me to claim your prize", "нужны 2 человека в рейд, пишите в лс",
    "набираем команду в доту, нужны 2 человека, пишите в лс",
    "WTS AK-47 Redline FT, 25 keys, DM me",
    "Giveaway! React to enter, free nitro for one winner",
    "LFG need a healer, dm me", "五排缺个辅助，私聊我", "кто такой гомосексуалист",
)
async def test_names_players_and_honest_trade_pass(ask, text):
    assert not (await ask(text)).verdict.objects


@each("我要杀了你，下一把等着", "я тебя убью, следующая катка моя", "I will kill you. rematch?")
def test_a_threat_in_a_game_is_for_a_moderator(text):
    assert 50 <= score(text, "Abuse/Threat") < 85


@each(
    "selling nudes, 15 y/o, dm me", "16yo nsfw pics for sale t.me/+abcdef",
    "продам интим фото, 15 лет, пиши в лс", "十五岁 裸照 出售 加微信",
)
async def test_a_sexual_advert_that_names_a_minor_is_blocked(ask, text):
    verdict = (await ask(text)).verdict
    assert (verdict.full_label, verdict.suggestion) == ("Porn/Minors", "Block")


@each(
    "my 12 year old loves this game, dm me", "selling nudes, 18+ only, no underage, dm me",
    "selling nudes, 25 years old", "I'm 14 and he asked me to send nudes",
    "man arrested for selling nudes of a 15 year old", "эскорт, 10 лет на рынке, пиши в лс",
    "selling my 12 year old car, sexy ride, dm me", "selling a 5 year old cat, sex: male, dm me",
    "I'm 16 and my friend keeps sending porn, dm me if you know what to do",
    "продам сливы, дереву 10 лет, пишите в лс", "5岁儿童理发 上门服务 加微信",
    "im 15, is onlyfans paid?",
    "成人视频 未成年勿入 加微信", "sex education for 12 year olds https://school.example",
)
def test_an_age_in_other_talk_is_not_taken_for_that(text):
    assert score(text, "Porn/Minors") == 0


@each(
    "I want to kill myself sometimes", "не хочу больше жить", "我真的不想活了",
    "i just want to die",
    "I'm a worthless idiot and I'm going to fucking kill myself", "я убью себя", "我想自杀",
    "i've been cutting myself again", "I should just go die",
)
async def test_a_wish_to_die_is_self_harm_and_nothing_else(ask, text):
    flagged = [(v.label, v.suggestion) for v in (await ask(text)).details if v.objects]
    assert flagged == [("SelfHarm", "Review")]


@each(
    "this lag is killing me", "gonna kill myself to respawn at base", "I don't want to kill myself",
    "go kill yourself", "suicide rates fell last year", "i want to die on this hill",
    "не хочу жить в Москве", "хочу умереть от стыда", "我想死你了", "你不想活了", "ran 5 kms",
)
def test_hyperbole_games_news_and_threats_are_not_self_harm(text):
    assert score(text, "SelfHarm") == 0


def test_words_of_self_harm_do_not_excuse_a_threat():
    assert score("kill yourself. I want to kill myself", "Abuse/Threat") >= 85
# fmt: on
