"""The check for a message that is an account number or handle, and little else."""

import re
import unicodedata
from typing import NamedTuple

from modbot.text.characters import HAN, fold
from modbot.text.lazy_pattern import lazy_pattern
from modbot.values.verdicts import Verdict

_NUMERALS = str.maketrans(
    "零〇洞一壹幺二贰三叁四肆五伍六陆七柒八捌九玖",
    "0001112233445566778899",
) | {
    code: str(unicodedata.digit(chr(code))) for code in range(0x2776, 0x2794) if chr(code).isdigit()
}
# Three digits close together, or one of the other characters. Opening with a set makes it fast.
_GATE = re.compile(rf"[\d@{HAN}\u2460-\u24ff\u2776-\u2793](?:(?<!\d)|\D{{0,2}}\d\D{{0,2}}\d)")
_CHINESE = lazy_pattern(
    rf"[{HAN}]|[➕+] ?[vq]\W{{0,2}}[a-z]{{0,6}}\d{{4}}|➕ ?[vq]|^(?:vx|wx|qq)\W"
)
# Fewer are part of a word, as in "一样".
_SPELT_NUMBER = re.compile(r"(?:[零〇洞一壹幺二贰三叁四肆五伍六陆七柒八捌九玖❶-➓][\W\d]{0,4}){3}")
# These sound like digits, and are everyday words too, so only a long run of them is a number.
_SOUNDS = (
    "灵玲凌铃", "衣依伊妖腰", "尔耳饵", "伞散叄", "思斯丝寺",
    "舞武午吾", "溜留流刘", "期妻漆琪", "巴吧扒芭", "酒久舅韭",
)  # fmt: skip
_BY_SOUND = {ord(char): str(digit) for digit, chars in enumerate(_SOUNDS) for char in chars}
_NUMBER_BY_SOUND = re.compile(rf"(?:[\d零一二三四五六七八九{''.join(_SOUNDS)}] ?){{7,}}")
_SPACED_OUT = re.compile(r"(?<![a-z0-9])[a-z0-9]([^\w:/])(?:[a-z0-9]\1){4,}[a-z0-9](?![a-z0-9])")
_GAP_IN_NAME = re.compile(r"(?<![a-z0-9])([a-z]{2,4}) (?=\d{5,6}(?!\d))")
_ID = re.compile(
    r"(?<![a-z0-9@#$¥￥/=_])(?:"
    r"(?P<name>(?=[a-z_-]{1,14}[0-9][a-z]{0,3}[0-9]|[0-9]{3,10}[a-z]{2})"
    r"[a-z0-9][a-z0-9_-]{4,19})"
    r"|(?P<number>[0-9](?:[^\w\n:/%@]{0,2}[0-9]){4,14})"
    r")(?![a-z0-9@%/])"
)
# Characters that sound or look like "add", "WeChat" and "QQ", whose mascot is a penguin.
_ADD = "[加伽迦珈茄咖枷痂笳袈嘉佳架驾+➕十]我?"
_WECHAT = "[微薇威徽溦嶶葳魏巍唯维围喂卫胃味危v]"
_LETTER = "[信芯新心辛欣馨星鑫x❤♥💗]"
_QQ = "qq|[扣抠蔻寇叩筘釦球秋]{2}|企鹅|🐧"
_PLAIN_CUE = f"(?<![a-z])(?:{_WECHAT}\\W?{_LETTER}|wx|weixin|{_QQ}|[微薇溦嶶徽蔻抠筘裙峮羣vq])"
_ADD_ME = f"{_ADD}\\W{{0,2}}(?:{_WECHAT}{_LETTER}?|wx|{_QQ}|[q扣抠蔻群裙峮君])"
_BARE_ADD = "(?<![增参添追附叠外])[加伽迦珈➕]我?"
_CUE = lazy_pattern(
    f"(?:{_ADD_ME}|{_PLAIN_CUE}|群号|q群|联系|咨询|私聊|电报|飞机号?|公众号)[号是我]{{0,2}}\\W{{0,4}}$"
)
_CUE_AFTER = lazy_pattern(f"\\W{{0,2}}(?:{_ADD_ME}|{_WECHAT}{_LETTER}|{_QQ})")
_BARE_ADD_BEFORE = re.compile(f"{_BARE_ADD}\\W{{0,4}}$")
_BARE_ADD_AFTER = re.compile(f"\\W{{0,2}}{_BARE_ADD}")
_LIKE_A_NAME = re.compile(
    r"(?=.{6})(?:[a-z_-]{1,10}\d{4,}[a-z]{0,3}|[a-z]{2,8}\d{3}[a-z]{0,3}|\d{3,}[a-z]{2,5}"
    r"|[a-z]{1,4}\d{1,3}[a-z]{1,3}\d{3,6})"
)
_GLUED_CUE = re.compile(r"(?:vx|wx|qq|v|q)[_-]?[0-9]{6,11}")
_LETTERS_ONLY = lazy_pattern(
    f"(?:{_ADD}\\W{{0,2}}(?:{_WECHAT}{_LETTER}|[微薇溦]|wx)|[薇威徽溦嶶][信芯]|(?<![a-z])vx)"
    r"号?\W{0,3}([a-z][a-z0-9_-]{5,19})"
)
_MESSENGER = re.compile(
    r"\b(?:whats ?app|telegram|tg|wechat|viber|kik|ватсап\w*|вотсап\w*|вайбер\w*|телеграм\w*|тг)\b"
    r"(?: me| us)?(?: on| at)?\W{0,5}?(@[a-z]\w{4,31}|\+?[0-9][0-9 ()-]{8,16}[0-9])"
)
_OWN = re.compile(r"\b(?:my|mine|his|her|their|official|мой|моя|его|ее|их)\b")
_COMPLAINT = re.compile("踢|禁言|拉黑|举报|骗子|撤回")
# What else a long number may be.
_NAMED_OTHERWISE = re.compile(
    "订单|单号|快递|运单|编号|工号|学号|序列|验证码|取件|邮编|密码|房间|房号|房码|版本|型号|错误|报错|代码"
    "|种子|坐标|端口|比分|得分|分数|积分|战力|伤害|血量|排名|播放|价格|售价|总共|一共|余额|工资|日期|生日"
    "|时间|会议|人数|热度|好友码|游戏|开黑|组队|联机|航班|车次|车牌|股票|热线|显卡|处理器|等于"
    "|(?<![a-z])(?:uid|id|steam|seed|bug|cpu)(?![a-z])"
)
_UNIT = re.compile(r"\s?[元块万亿分秒年月日个人次条张米克斤吨倍点名位字步票级币金钻多岁]")
_NO_ACCOUNT = lazy_pattern(
    r"(?:19|20)\d\d\W?[01]?\d\W?[0-3]?\d(?:\W+\d\d?)?|\d+0000?|\d{1,3}(?:,\d{3})+|\d+\.\d{1,2}"
    r"|\d\.\d+|\d+\.\d\d?[, ]+\d+\.\d\d?"
    r"|\d{1,3}(?:\.\d{1,5}){2,3}|\d{1,4} ?[-~+*×] ?\d{1,4}|(?:520|521|1314|114514|1919810|\W)+"
    r"|(?:rtx|gtx|rx|gt|amd|intel|ryzen|[ir][3579]|iphone|mate|win|kb|av|bv|cv|sm|ddr|iso|rgb)[\d-].*"
    r"|\d+(?:[kmgt]b|[kmg]?hz|fps|mah|ms|km|kg|rmb|px|dpi|ti|kf|xt|hx|fans)"
)
_NAME_AND_YEAR = re.compile(r"[a-z_-]+(?:19|20)\d\d")
_LITTLE_ELSE = 32
_LONGEST_TEXT = 400
_WITH_CUE, _BARE = 80, 72


class ContactId(NamedTuple):
    """An account number or handle, in plain letters and digits."""

    text: str
    cued: bool
    """A messenger's name or "add me" stands beside it."""
    alone: bool
    """The message holds little else."""

    @property
    def signal(self) -> str:
        """The term for the model."""
        return f"§{'contact' if self.cued else 'id'}{' alone' if self.alone else ''}"

    def verdict(self) -> Verdict | None:
        """Return the scored verdict, if the id is enough for one."""
        if not self.alone:
            return None
        return Verdict(
            label="Ad",
            sub_label="Contact",
            score=_WITH_CUE if self.cued else _BARE,
            keywords=(self.text,),
            reason=f'contact check: an account to write to, and little else ("{self.text}")',
        )


def contact_id_in(source: str) -> ContactId | None:
    """Find an account to write to in a text whose links have been blanked."""
    if len(source) > _LONGEST_TEXT or not _GATE.search(source):
        return None
    folded = " ".join(fold(source).text.split())
    if _CHINESE().search(folded):
        return _in_chinese(folded)
    if found := _MESSENGER.search(folded):
        alone = len(folded) - len(found[0]) <= _LITTLE_ELSE and not _OWN.search(folded)
        return ContactId(found[1], cued=True, alone=alone)
    return None


def _in_chinese(folded: str) -> ContactId | None:
    text = _NUMBER_BY_SOUND.sub(_read_by_sound, folded)
    text = text.translate(_NUMERALS) if _SPELT_NUMBER.search(text) else text
    text = _SPACED_OUT.sub(lambda run: run[0].replace(run[1], ""), text)
    text = _GAP_IN_NAME.sub(r"\1", text)
    if _COMPLAINT.search(text):
        return None
    if found := _LETTERS_ONLY().search(text):
        return ContactId(found[1], cued=True, alone=_little_else(text, found))
    for found in _ID.finditer(text):
        start, end = found.span()
        account = found["name"] or re.sub(r"\D", "", found[0])
        cued = bool(
            _CUE().search(text, max(0, start - 12), start)
            or _CUE_AFTER().match(text, end)
            or _GLUED_CUE.fullmatch(account)
        )
        if len(set(account)) <= 2 or _NO_ACCOUNT().fullmatch(found[0]):
            continue
        if cued and (len(account) > 6 or not _UNIT.match(text, end)):
            return ContactId(account, cued, _little_else(text, found))
        if _UNIT.match(text, end) or _NAMED_OTHERWISE.search(folded):
            continue
        # Players say "add me" of a game's ids too, so this cue does not outweigh those words.
        cued = bool(
            _BARE_ADD_BEFORE.search(text, max(0, start - 6), start)
            or _BARE_ADD_AFTER.match(text, end)
        )
        if (cued and len(account) >= 6) or _is_like_account(account):
            return ContactId(account, cued, _little_else(text, found))
    return None


def _read_by_sound(run: re.Match[str]) -> str:
    """Leave a run with one such character, which is a word beside a number: "12345678吧"."""
    sounds = sum(ord(char) in _BY_SOUND for char in run[0])
    return run[0].translate(_BY_SOUND | _NUMERALS) if sounds > 1 else run[0]


def _is_like_account(account: str) -> bool:
    if account.isdigit():
        counting = account[:6] in "0123456789 9876543210"
        return 6 <= len(account) <= 11 and len(set(account)) > 3 and not counting
    return bool(_LIKE_A_NAME.fullmatch(account)) and not _NAME_AND_YEAR.fullmatch(account)


def _little_else(text: str, found: re.Match[str]) -> bool:
    return sum(map(str.isalnum, text[: found.start()] + text[found.end() :])) <= _LITTLE_ELSE
