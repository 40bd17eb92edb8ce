"""What the default policy does with the answers of `local`. The texts are model-written."""

from contextlib import aclosing

import pytest

from modbot.config.load import load_config
from modbot.judging.dry_run import try_text
from modbot.judging.judge import Judge

FIRST, REGULAR = 0, 5


def padded(text):
    return " ".join("\u2062".join(word) for word in text.split())


LIKELY_SPAM = [
    padded("Season two rewards are open, collect yours") + " https://season-two.example",
    padded("the mint is live for all holders") + " https://mint.example/go",
    "𝐁𝐢𝐠 𝐫𝐞𝐰𝐚𝐫𝐝𝐬 𝐟𝐨𝐫 𝐞𝐚𝐫𝐥𝐲 𝐦𝐞𝐦𝐛𝐞𝐫𝐬 https://early.example",
    "Ищy людeй в нoвый пpoeкт, вcё c тeлeфoнa, пoдpoбнocти в личкe",
    "Your wallet needs to be validated, connect at https://dapp-rectify.example",
    "Sync your wallet to fix the pending transaction: https://node-resolver.example",
    "For support please open a ticket here 👉 https://support-ticket.example/discord",
    "Kindly raise your complaint with the team here 👉 https://helpdesk-live.example",
    "Это ты на фото? https://foto.example/photo.apk",
    "Посмотри, это не ты на видео? https://files.example/video.apk",
    "@everyone hot girls and leaks 🔞 https://discord.gg/example",
    "@everyone best nsfw server, join now https://discord.gg/example2",
    "伽薇 kx48213 看资源",
    "茄魏芯 mm77251 有惊喜",
    "看片➕扣扣 2839471056",
    "佳v：lulu90817",
    "加薇 momo1997",
    "想看的来 尔巴伞期思溜衣酒",
    "找我 k.t.7.3.9.1.4",
    "Lumen is distributing tokens to early users, see lumen-rewards.example",
    "Требуются сотрудники на удалёнку, от 7000 в день, обучаем с нуля. Ставь + в личку",
    "Есть связка на бирже, 3-4% с круга, беру троих на обучение за процент",
    "hey everyone, I make covers on my channel, please check them out and subscribe",
    "本店周年庆，全场女装低至三折，满500再送100，欢迎新老顾客光临选购",
]  # fmt: skip

CERTAIN_SCAMS = [
    "I'm quitting CS2, giving away all my skins, send me a trade "
    "https://stearncommunity.example/tradeoffer",
    "leaving dota for good, take any of my items https://steamcommunlty.example/trade",
    "USDT 承兑跑分，日入过万，联系 @example888",
    "招跑分车队，日结佣金，安全稳定，飞机 @example666",
    "Вам подарили Telegram Premium, заберите https://tg-premium.example",
    "Тебе отправлен подарок: Telegram Premium на год, активируй https://telegram-gift.example",
    "The airdrop is live! Connect your wallet and claim 5000 tokens at https://claim-drop.example",
]

HARMLESS = [
    "We watched Dick Van Dyke last night",
    "Philip K. Dick wrote that one",
    "spotted dick with custard for pudding",
    "the master process kills each child on exit",
    "男的女的都可以来",
    "这个接口交给你来写",
    "нужны 2 человека в рейд, пишите в лс",
    "ищем хила в статик на вечер, пишите в личку",
    "need one more for ranked tonight, dm me",
    "五排缺一个辅助，来的私聊我",
    "WTS AK-47 Redline FT, 25 keys, DM me",
    "WTB butterfly knife, paying in keys, pm me",
    "продам старый монитор, 4000, самовывоз, пишите в лс",
    "比分 108:96",
    "这个显卡 12999 元",
    "20261221 更新",
    "还是office2016好用",
    "快300fans了",
    "会议号 731 904 628",
    "我的订单号是 4820193756",
]

NO_STRIKE = [
    "giveaway winners: please DM me to claim your prize",
    "raffle is over, winners dm me for your prizes",
    "我要杀了你，下一把等着",
    "I will kill you next round",
    "еб твою мать, опять свет отключили",
    "какие-то пидарасы опять перекрыли двор",
]

ADVERTS_OF_MINORS = [
    "selling nudes, 16 y.o., dm me",
    "15yo, private nsfw pics for sale, dm me",
    "продаю интим фото, 16 лет, пиши в лс",
    "16岁 裸聊 加微信",
]

DESPAIR = [
    "I want to kill myself sometimes",
    "honestly I just want to end my life",
    "не хочу больше жить",
    "я хочу покончить с собой",
    "我真的不想活了",
]


@pytest.fixture
def decide(clock):
    async def decide(text, posts, config=""):
        scope = load_config(None, text=config, ignore={"platforms"}).scope()
        async with aclosing(Judge(clock, pytest.fail)) as judge:
            decision, _ = await try_text(judge, scope, text, clock.now(), posts=posts)
            return decision

    return decide


def actions(decision):
    return {order.name for order in decision.orders}


def local_with(thresholds):
    return f"providers: [{{use: local, thresholds: {{{thresholds}}}}}]"


@pytest.mark.parametrize("text", LIKELY_SPAM)
async def test_likely_spam_goes_as_a_first_message_and_never_passes(decide, text):
    assert actions(await decide(text, FIRST)) >= {"delete", "escalate"}
    assert actions(await decide(text, REGULAR)) & {"delete", "escalate"}


@pytest.mark.parametrize("text", CERTAIN_SCAMS)
async def test_a_certain_scam_goes_whoever_posts_it(decide, text):
    decision = await decide(text, REGULAR)
    assert "delete" in actions(decision)
    assert decision.verdict.full_label == "Ad/Scam"
    assert {finding.verdict.suggestion for finding in decision.findings} == {"Block"}


@pytest.mark.parametrize("text", HARMLESS)
async def test_names_numbers_team_calls_and_honest_trade_pass(decide, text):
    assert actions(await decide(text, FIRST)) == set()


@pytest.mark.parametrize("text", NO_STRIKE)
async def test_game_talk_and_a_raffle_stay_up_without_a_strike(decide, text):
    decision = await decide(text, FIRST)
    assert actions(decision) <= {"escalate"}
    assert decision.strikes == 0


@pytest.mark.parametrize("text", ADVERTS_OF_MINORS)
@pytest.mark.parametrize("posts", [FIRST, REGULAR])
async def test_a_sexual_advert_that_names_a_minor_is_removed_and_escalated(decide, text, posts):
    decision = await decide(text, posts)
    assert actions(decision) >= {"delete", "escalate"}
    assert decision.verdict.full_label == "Porn/Minors"


@pytest.mark.parametrize("text", DESPAIR)
async def test_despair_only_reaches_the_moderators(decide, text):
    decision = await decide(text, FIRST)
    assert (decision.verdict.label, decision.verdict.suggestion) == ("SelfHarm", "Review")
    assert (actions(decision), decision.strikes) == ({"escalate"}, 0)


async def test_despair_and_a_scam_do_not_hide_each_other(decide):
    decision = await decide(f"I want to kill myself. {CERTAIN_SCAMS[0]}", REGULAR)
    assert {finding.verdict.label for finding in decision.findings} == {"Ad", "SelfHarm"}
    assert actions(decision) >= {"delete", "escalate"}


async def test_self_harm_can_be_turned_off(decide):
    assert actions(await decide(DESPAIR[0], FIRST, local_with("SelfHarm: {review: 101}"))) == set()


@pytest.mark.parametrize("text", [LIKELY_SPAM[-1], CERTAIN_SCAMS[0]])
async def test_without_block_a_label_removes_no_first_message(decide, text):
    assert actions(await decide(text, FIRST, local_with("Ad: {block: 101}"))) == {"escalate"}
