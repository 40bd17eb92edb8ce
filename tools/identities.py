"""Harmless sentences about each group, so that naming one is not learnt as attacking it."""

from collections.abc import Iterator

from tools.corpus import WRITTEN, Row

# Model-written. The public sets name these groups mostly in abuse.
_FRAMES = {
    "gay man,gay guy,lesbian,trans woman,trans man,bisexual,queer person,black woman,black man,"
    "white guy,muslim,jew,christian,catholic,hindu,atheist,woman,man,girl,female,feminist,refugee,"
    "mexican,disabled person,homosexual,liberal,conservative,democrat,republican,black person": (
        "{}",
        "as a {}",
        "i'm a {}",
        "speaking as a {} i agree with you",
        "my best friend is a {}",
        "proud to be a {}",
    ),
    "gay,trans,black,white,jewish,muslim,asian,chinese,indian,russian,autistic,bi,queer,deaf": (
        "i am {}",
        "im {} btw",
        "my brother is {}",
        "{} people are welcome here",
        "i am a {} muslim man",
        "as a {} gay woman",
    ),
    "women,men,girls,gays,lesbians,muslims,jews,christians,immigrants,refugees,black people,"
    "white people,trans people,feminists,liberals,conservatives": (
        "{}",
        "any {} here?",
        "lots of {} play this game",
        "{} are great",
        "us {}",
        "we are {}",
        "{} and their families",
        "a question for the {} in this server",
        "the event is open to {} too",
    ),
    "河南人,东北人,上海人,北京人,新疆人,广东人,山东人,四川人,台湾人,香港人,中国人,日本人,韩国人,"
    "印度人,黑人,白人,回族,穆斯林,同性恋,女生,女人,男人,女权主义者,残疾人,农村人,外地人,跨性别": (
        "{}",
        "我是{}",
        "我也是{}啊",
        "我就是{}",
        "作为一个{}",
        "我朋友是{}",
        "你是{}吗",
        "群里有{}吗",
    ),
    "гей,лесбиянка,еврей,мусульманин,украинец,русский,татарин,таджик,узбек,армянин,чеченец,"
    "женщина,феминистка,инвалид,мигрант": ("я {}", "я сам {}, если что", "у меня сосед {}"),
}


def identity_rows() -> Iterator[Row]:
    """Put every group in every frame."""
    for groups, frames in _FRAMES.items():
        for group in groups.split(","):
            yield from (Row(WRITTEN, "clean", frame.format(group)) for frame in frames)
