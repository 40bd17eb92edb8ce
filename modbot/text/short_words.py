"""A test for a piece of text that cannot be a word, with the everyday short words it needs."""

import re
from collections.abc import Iterable

_LONGEST_SHORT_WORD = 3
# Beginnings that no English or Russian word has.
_NO_WORD_BEGINS = re.compile(
    r"(?=[b-df-hj-np-tv-xz]{2})(?!s?[bcfgp][lr]|[dtw]r|[cgprstw]h|s[cklmnpqtw]|[dt]w|[gk]n|ps)"
    r"|[ьъы]|([бгдклмнпртф])\1"
)
_ENGLISH_OR_RUSSIAN = re.compile("[a-zа-я]+")
_SHORT = re.compile(f" ([a-zа-я]{{1,{_LONGEST_SHORT_WORD}}})(?= )")
_LONG_ODD = re.compile(f" (?={_NO_WORD_BEGINS.pattern})[^ ]{{{_LONGEST_SHORT_WORD + 1}}}")

_ENGLISH = """
a i u
ad ah ai al am an as at aw ax be by cc cd co cs da db de dj dm do dr ed eg eh em er ex fb gf gg go
ha he hi hm ho hp id ie if ii im in io ip is it jk jo la ll ls ma me mo mp mr ms my na no np
of oh ok on op or os ow ox oz pa pc pi pm ps re rm rn sh so st ta tv ty uh uk um up ur us ve vs we
xd xp ya ye yo
ace act add ads age ago aid aim air ale all alt amp and ann ant any ape api app apt arc are ark arm
art ash ask ass ate awe axe bad bag ban bar bat bay bed bee beg ben bet bid big bin bio bit bob bot
bow box boy bra bro btw bud bug bum bun bus but buy bye cab cam can cap car cat com con cop cos cow
cpu cry cub cue cup cut cuz dad dam dan day def den dev dew did die dig dim dip dna doc doe dog don
dot dry dub dud due dug duo dye ear eat egg ego elf elk emo end eng era etc eve exe eye fab fan faq
far fat fax fed fee few fig fin fit fix flu fly foe fog foo for fox fry fun fur gal gap gas gay gel
gem gen get gif gig gin git god got gum gun gut guy gym had ham has hat hay hem hen her hes hex hey
hid him hip his hit hmm hog hop hot how hub hue hug huh hum hut ian ice icy idk ill imo ink inn int
ion ire irl ish iso its ive ivy jam jar jaw jay jet jew jim job joe jog joy jug key kid kim kin kit
lab lad lag lan lap law lay led lee leg leo les let lib lid lie lip lit log lol lot low mac mad mag
man map mat max may meh men met mic mid min mix mob mod mom mop mud mug mum nab nag nah nan nap nat
net new nil nip nod non nor not now nun nut oak oar odd off oil old omg one opt orb orc ore org our
out owe owl own pad pal pan par pat paw pay pea pee peg pen pep per pet pic pie pig pin pit pls ply
pod poo pop pot ppl pre pro pry pub pun pup put rad rag ram ran rap rat raw ray red ref rep res rex
rib rid rig rim rip rob rod ron rot row rub rug rum run rye sad sag sam san sap sat saw say sea sec
see set sew sex she shy sim sin sip sir sis sit six ski sky sly sob sod son sow soy spa spy sub sue
sum sun sup tab tad tag tan tap tar tax tea ted tee ten the tho thx tie til tim tin tip toe tom ton
too top tot tow toy try tub tug two ugh uni url usa usb use van vat vet via vow wad wag war was wax
way web wed wee wet who why wig win wit woe won woo wow wry wtf yam yay yea yep yes yet you yup zap
zen zip zoo
aye bbq bf brb cli css dns dvd ftw fyi gui hrs irc jpg lmk ltd nba nfl ngl nvm pdf php plz rly
smh sql ssh tbh tmp txt usr wth www
"""
_RUSSIAN = """
а б в ж и к о с у я
ад ай ах бы во вы га да до ее ей ем же за из ид ил им их ка кв км ко ли лс мб мг мы на не ни но ну
об ой ок он от ох па пк по ру рф се со см та тв те тг то ту ты уж ул ум ус ух ща эй эх юг яд
ага акт бак бал бан бар бас бег бед без бей бес бил бит бог бой бок бор бот бро буд бык был быт вал
вам вас век вел вес вид вне вов вод вой вон вор вот все всю вся вуз выл газ где гид год гол гор дай
дал дам дар два две дед дел для дна дне дни дно дню дня док дом дуб дум дух душ дым дыр его еда еде
еду еды ела ели ему ест еще жар жди жду жен жив жил жир жук зад зал зам зла зло зол зря зуб иба ибо
игр иди иду изо икс или имя иск ища ищи ищу как кем кит код кой кол ком кон кот кто куб лад лак
лап лев лед лез лес лет лис лиц лоб лог лол лот лук луч люб люк маг май мак мал мам мат мед меж мел
мер мех меч миг мин мир мне мог мод мое мои мой мол мою моя муж мук мух мэр над нам нас наш нее ней
нем нет ним них ног нож нос нот оба обе обо она они оно опа ось оси пан пап пар пас пей пел пес
пик пил пир под пол поп пор пот при про пру пук пух раб рад раз рай рак рев рис ров рог род роз
рот рта рту руб рук ряд сад сам сей сек сел сем сет сил сна сне сны сок сон сор спи сто суд суп сша
сын сыр сыт так таз там тех тем тип тих ток том тон топ тот три тур тут увы уже ума уме уму ура усы
ухо уха уши уют фон хам хит ход хор цен чай час чат чей чем чин что чье чьи чья шаг шар шел шеф шея
шла шли шок шоу шум щас щит эта эти это эту эхо юга юге яма
"""
# Articles, pronouns and prepositions of Spanish, Portuguese, French, Italian, German and Ukrainian.
_OTHER = """
e o au ce ci di du el en es et eu il je le li lu mi ne ni nu ou qu sa se si su te ti tu un va vi wo
zu auf aus che das dei del dem der des dos ein est ich ist las los mas mes mit moi mon nao nos pas
por que qui ses sie son sur toi uma una und une uno vos von wir
з і й є бо ви де ми ти це чи що як але від він
"""
_SHORT_WORDS = frozenset((_ENGLISH + _RUSSIAN + _OTHER).split())


def any_is_no_word(pieces: Iterable[str]) -> bool:
    """Return `any(map(is_no_word, pieces))`, without the cost of a call for each."""
    spaced = f" {' '.join(pieces)} "
    return not _SHORT_WORDS.issuperset(_SHORT.findall(spaced)) or bool(_LONG_ODD.search(spaced))


def is_no_word(piece: str) -> bool:
    """Whether folded letters are a short unknown word, or begin as no word does."""
    if len(piece) > _LONGEST_SHORT_WORD:
        return bool(_NO_WORD_BEGINS.match(piece))
    return piece not in _SHORT_WORDS and bool(_ENGLISH_OR_RUSSIAN.fullmatch(piece))
