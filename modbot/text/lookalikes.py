"""Words in which digits, signs or another alphabet's letters stand in for letters."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from modbot.text.characters import LETTER
from modbot.text.lazy_pattern import lazy_pattern
from modbot.text.mapped_text import Edit, MappedText

I_OR_L = "ı"
"""Written for a stroke that may be either letter. Folding leaves no dotless i of its own."""


def _tables(sure: str, doubtful: str) -> tuple[dict[int, str], dict[int, str]]:
    """Build the likelier table and the other from pairs, and from triples with two meanings."""
    both = {ord(pair[0]): pair[1] for pair in sure.split()}
    likely, other = ({ord(t[0]): t[n] for t in doubtful.split()} for n in (1, 2))
    return both | likely, both | other


_TO_LATIN = _tables(
    "аa вb еe кk мm нh оo рp сc тt уy хx ѕs іi їi јj ԁd һh ԛq ԝw ьb пn гr єe шw яr үy ԍg "
    "αa βb εe ιi κk οo ρp τt χx ωw ζz ϲc ϳj γy δd օo սu ոn հh ցg "
    "ςc ϵe ϱp ϰk ϝf աw գq զq լl ռn րr ւi քf ⲁa ⲃb ⲉe ⲏh ⲓi ⲕk ⲙm ⲛn ⲟo ⲣp ⲥc ⲧt ⲩy ⲭx "
    "цu дd фf лl зz бb ћh ђh ҝk қk ҽe ҫc ѵv ѡw өo πn λl θo φf "
    f"0o 3e 4a 5s 7t 8b @a $s !i €e 1{I_OR_L} ӏ{I_OR_L}",
    "иun νvn ηnh υuy μum σoc 9gq 6gb",
)
_TO_CYRILLIC = _tables(
    "aа cс eе oо xх yу kк tт dд zз lл iи sс fф vв jй wш "
    "αа εе οо ρр κк τт χх πп λл γу δб βв μм ηн φф "
    "ιи υу σс ςс ϲс ωш ζз θо օо սи ոп աш ⲁа ⲃв ⲉе ⲏн ⲕк ⲙм ⲟо ⲡп ⲣр ⲥс ⲧт ⲩу ⲭх 0о 3з 4ч 6б @а €е",
    "pрп bбв hнх mмт nпн uиу rгр gгд",
)
_TO_RUSSIAN = str.maketrans("іїєҽѕҫԁүұўқҝөҳґғңһ", "ииеессдуууккохггнн")
_RUSSIAN = re.compile("[бвгджзийклмнптфцчшщъыьэюя]")
_ANY_WORD = rf"(?:{LETTER}|[@$€])+(?:!{{1,2}}(?:{LETTER}|[@$€])+)*"
_WORD = lazy_pattern(_ANY_WORD)
_LATIN = re.compile("[a-z]")
_CYRILLIC = re.compile("[\u0400-\u052f]")
_ONE_ALPHABET = re.compile("[a-z]+|[а-я]+")
_MAY_HAVE_TWIN = re.compile("[abcehkmoptxy]{3,}|[авекмнорстухѕіјԁһӏԛԝαβεζηικμνορτυχ]{3,}")
# Skips, for speed, the words that are plainly of one alphabet.
_ODD_WORD = lazy_pattern(
    rf"(?<!{LETTER})(?!(?:[abcehkmoptxy]*+[a-z]++|[авекмнорстух]*+[а-я]++)(?![\w@$€!]))" + _ANY_WORD
)
# In ASCII, which most chat is, a word changes only if it has a digit or sign for a letter, or if
# every letter in it has a Cyrillic look-alike.
_ODD_ASCII_WORD = re.compile(
    r"(?<![a-z0-9])(?!(?:[a-z]{1,3}+|[aceopxykbhmt]*+[a-z]++|[0-9]++)(?![\w@$!]))"
    r"[a-z0-9@$]+(?:!{1,2}[a-z0-9@$]+)*"
)
_ONLY_LATIN = re.compile("[dfgijlqsvwzѕіјԁһӏԛԝ]")
_ONLY_CYRILLIC = re.compile("[бджзийлфцчшщъыэюяпгь]")
# The same shapes in either alphabet, in the case typed.
_LOOKS_LATIN = re.compile("[аеорсухѕіјԁһӏԛԝАВЕКМНОРСТУХЅІЈοικνΑΒΕΖΗΙΚΜΝΟΡΤΥΧ]+")
_LOOKS_CYRILLIC = re.compile("[aceopxykABCEHKMOPTXY]+")
_CAPITAL_I = re.compile("[a-z]I")
_SHORTEST_TWIN = 4
_LONGEST_CACHED = 32


def respell(mapped: MappedText, *, likely: bool) -> Iterator[Edit]:
    """Spell each word in one alphabet, taking the likelier or the other meaning where in doubt."""
    text = mapped.text
    in_russian = not text.isascii() and bool(_ONLY_CYRILLIC.search(text))
    in_latin = bool(_LATIN.search(text))
    has_capital_i = "I" in mapped.source and bool(_CAPITAL_I.search(mapped.source))
    for found in _candidates(mapped, has_capital_i):
        word = found[0]
        spell = _cached_in_one_alphabet if len(word) <= _LONGEST_CACHED else _in_one_alphabet
        new = word if _ONE_ALPHABET.fullmatch(word) else spell(word, likely)
        if not likely and new == word and _MAY_HAVE_TWIN.fullmatch(word):
            new = _in_other_alphabet(word, _typed(mapped, found), in_russian, in_latin)
        if has_capital_i and "i" in word and new.isascii():
            typed = _typed(mapped, found)
            if len(typed) == len(new) and _CAPITAL_I.search(typed):
                new = "".join(I_OR_L if t == "I" else c for t, c in zip(typed, new, strict=True))
        if new != word:
            yield *found.span(), new


def _candidates(mapped: MappedText, has_capital_i: bool) -> Iterable[re.Match[str]]:
    """Pass over the words that cannot change, so that one odd word does not slow a long text."""
    text = mapped.text
    if not has_capital_i:
        return (_ODD_ASCII_WORD if text.isascii() else _ODD_WORD()).finditer(text)
    if not (text.isascii() and mapped.source.isascii()):
        return _WORD().finditer(text)
    # Joining only removes signs, so the letter before each capital I is still before it.
    pairs = re.compile("|".join(sorted({*_CAPITAL_I.findall(mapped.source)})).lower())
    odd = {found.start() for found in _ODD_ASCII_WORD.finditer(text)}
    return (w for w in _WORD().finditer(text) if w.start() in odd or pairs.search(w[0]))


def _typed(mapped: MappedText, found: re.Match[str]) -> str:
    return "".join(filter(str.isalnum, mapped.source[slice(*mapped.origin(*found.span()))]))


def _in_other_alphabet(word: str, typed: str, in_russian: bool, in_latin: bool) -> str:
    """Respell a word whose letters all look like those of the other alphabet.

    Cyrillic "сор" becomes "cop" only where the text around it is not Russian.
    """
    long = len(word) >= _SHORTEST_TWIN
    if word.isascii():
        if (long or in_russian) and _LOOKS_CYRILLIC.fullmatch(typed):
            return word.translate(_TO_CYRILLIC[0]).replace("б", "в")  # It was typed as B.
    elif not in_russian and _LOOKS_LATIN.fullmatch(typed):
        in_doubt = long or in_latin or not _ONE_ALPHABET.fullmatch(word)
        return word.translate(_TO_LATIN[1]) if in_doubt else word
    return word


def _in_one_alphabet(word: str, likely: bool) -> str:
    letters = sum(map(str.isalpha, word))
    if letters == 1 and word.isalnum():
        return word  # A55 is a telephone and 45s a time.
    latin, cyrillic = len(_LATIN.findall(word)), len(_CYRILLIC.findall(word))
    if not latin and not cyrillic:
        return word
    if cyrillic == len(word):
        # Most likely it is Ukrainian or Kazakh, and no disguise.
        return word if likely or not _RUSSIAN.search(word) else word.translate(_TO_RUSSIAN)
    lead = len(_ONLY_LATIN.findall(word)) - len(_ONLY_CYRILLIC.findall(word))
    if not (latin and cyrillic):
        to_latin = latin > 0
    else:
        to_latin = lead > 0 if lead else (latin > cyrillic) == likely
    return word.translate((_TO_LATIN if to_latin else _TO_CYRILLIC)[not likely])


_cached_in_one_alphabet = lru_cache(maxsize=1 << 12)(_in_one_alphabet)
