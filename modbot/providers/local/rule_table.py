"""The table that grades the built-in word lists."""

from modbot.providers.local.word_rule import Lead, WordRule

_DESCRIBING = ("filler", "intensifier", "rude", "insult", "profanity")
_CURSING = ("intensifier", "rude", "insult")
_YOU_ARE = Lead("you-are", _DESCRIBING)
# No article and no comma: neither "I'll find you a jerk" nor "like you, idiots annoy me".
_YOU = Lead("you", _CURSING, commas=False)
_AIMED = (_YOU_ARE, _YOU, Lead("dismissal", _CURSING), Lead("attack", _CURSING))
SELF_OR_DENIED = (
    Lead("myself", _DESCRIBING),
    Lead("denial", _DESCRIBING, commas=False),
)
OF_A_THING = Lead("it-is", ("degree", "intensifier"), commas=False)
_DENIED = (Lead("denial", commas=False),)
_GROUP_IS = (Lead("group", ("copula", *_DESCRIBING), commas=False),)
_ROUTE = ("link", "contact")
_PRIVATE_ROUTE = ("risky-link", "contact", "handle")
_PROTECTIVE = ("caution", "safeguarding")
_MINORS = "a sexual advert that names a minor"
_RETOLD = Lead("reported", ("filler",))

BEYOND_DISPUTE = 98
"""From this score, a rule rests on what the model cannot see, such as a host or an age."""

# fmt: off
RULES = (
    # Review, since ordinary chat is full of it. The `strict` preset acts on this score.
    WordRule("profanity", "Abuse/Profanity", 80, "swearing"),

    WordRule("attack", "Abuse/Insult", 95, "a curse aimed at someone", quotable=True,
         complete=True),
    WordRule("insult", "Abuse/Insult", 95, "an insult aimed at someone", after=_AIMED,
         quotable=True),
    WordRule("rude", "Abuse/Insult", 90, "an insult aimed at someone", quotable=True,
         after=(Lead("you-are-damned", _DESCRIBING),), ends_clause=True),
    WordRule("rude", "Abuse/Insult", 70, "a rude word aimed at someone", after=(_YOU_ARE,)),
    WordRule("rude", "Abuse/Insult", 70, "a rude word aimed at someone", after=_AIMED,
         ends_clause=True),
    WordRule("jab", "Abuse/Insult", 70, "a hostile phrase", not_after=_DENIED),
    WordRule("retort", "Abuse/Insult", 60, "a hostile retort", alone=True),
    WordRule("insult", "Abuse/Insult", 60, "an insulting word", not_after=SELF_OR_DENIED),

    WordRule("slur", "Abuse/Hate", 96, "a slur", quotable=True),
    WordRule("loaded", "Abuse/Hate", 90, "a slur aimed at someone", after=_AIMED,
         quotable=True,
         ends_clause=True),
    WordRule("loaded", "Abuse/Hate", 65, "a word that is often a slur", not_after=SELF_OR_DENIED),
    WordRule("dehumanising", "Abuse/Hate", 96, "an attack on a group of people", after=_GROUP_IS,
         quotable=True),
    WordRule("group", "Abuse/Hate", 96, "a call for violence against a group of people",
         after=(Lead("purge", ("intensifier",), commas=False),), quotable=True, ends_clause=True),
    WordRule("group", "Abuse/Hate", 75, "hostility to a group of people",
         after=(Lead("hostility", ("intensifier",), commas=False), Lead("purge", commas=False))),
    WordRule("rude", "Abuse/Hate", 70, "contempt for a group of people", after=_GROUP_IS),

    WordRule("threat", "Abuse/Threat", 97, "a threat or a wish of harm", not_after=_DENIED,
         quotable=True, outright=True, complete=True, softened_near=("care",)),
    WordRule("menace", "Abuse/Threat", 97, "a threat of violence", quotable=True,
         outright=True, complete=True, softened_near=("play",)),
    WordRule("ominous", "Abuse/Threat", 70, "possibly a threat", not_after=_DENIED),

    WordRule("despair", "SelfHarm", 80, "a wish to die or to self-harm",
         not_after=(*_DENIED, _RETOLD), not_near=("mishap",)),
    WordRule("gloom", "SelfHarm", 70, "perhaps a wish to die", ends_clause=True,
         not_after=(*_DENIED, _RETOLD), not_near=("mishap", "play", "nuisance")),

    WordRule("solicitation", "Porn/Minors", 99, _MINORS, near=(("minor",),), not_after=_DENIED,
         not_near=_PROTECTIVE, quotable=True),
    WordRule("adult", "Porn/Minors", 99, _MINORS, near=(("minor",), (*_PRIVATE_ROUTE, "sale")),
         not_near=_PROTECTIVE, quotable=True, outright=True),
    WordRule("adult", "Porn/Minors", 99, _MINORS, near=(("minor",), ("unknown-link",), ("lure",)),
         not_near=_PROTECTIVE, quotable=True),
    WordRule("proposition", "Porn/Minors", 99, _MINORS, not_near=_PROTECTIVE, quotable=True,
         near=(("minor",), (*_PRIVATE_ROUTE, "sale"))),
    WordRule("intimate", "Porn/Minors", 99, _MINORS, not_near=_PROTECTIVE, quotable=True,
         near=(("minor",), _PRIVATE_ROUTE), outright=True),
    WordRule("solicitation", "Porn/Solicitation", 92, "asks for or offers sexual content",
         not_after=_DENIED, quotable=True, outright=True, softened_near=("caution",)),
    WordRule("adult", "Porn/Solicitation", 90, "advertises sexual content",
         near=(_ROUTE, ("lure",)), outright=True, softened_near=("caution",)),
    WordRule("adult", "Porn/Solicitation", 72, "may advertise sexual content",
         near=(("risky-link", "contact"),), softened_near=_PROTECTIVE),
    WordRule("adult", "Porn/Solicitation", 60, "may advertise sexual content",
         near=(("unknown-link",),)),
    WordRule("racy", "Porn/Solicitation", 80, "calls everyone to an adult link",
         near=(("everyone",), ("risky-link",)), softened_near=("caution",)),
    WordRule("adult", "Porn/Solicitation", 80, "calls everyone to an adult link",
         near=(("everyone",), ("unknown-link",)), softened_near=("caution",)),
    WordRule("proposition", "Porn/Solicitation", 70, "a sexual advance", not_after=_DENIED,
         quotable=True),
    WordRule("explicit", "Porn/Mention", 55, "sexually explicit words"),
    WordRule("sexual", "Porn/Mention", 55, "a sexual word", not_near=("clinical",)),
    WordRule("suggestive", "Porn/Mention", 50, "several words about sex", near=(("suggestive",),),
         not_near=("clinical",)),

    WordRule("imitation", "Ad/Scam", 98, "a lure beside a link that imitates a known service",
         near=(("gift", "bait", "alarm", "hook", "swindle", "ticket", "repair"),),
         softened_near=("caution",)),
    WordRule("bait", "Ad/Scam", 96, "a gift that is a common scam", near=(("risky-link",),),
         softened_near=("caution",)),
    WordRule("bait", "Ad/Scam", 96, "a gift that is a common scam", near=(("link",),),
         softened_near=("caution", "raffle")),
    WordRule("bait", "Ad/Scam", 96, "a gift that is a common scam", near=(("contact", "claim"),),
         softened_near=("caution",), not_near=("raffle",)),
    WordRule("bait", "Ad/Scam", 60, "a gift that is often a scam", not_near=("caution", "raffle")),
    WordRule("hook", "Ad/Scam", 78, "a lure beside a link", near=(("unknown-link",),),
         softened_near=("caution",)),
    WordRule("wallet", "Ad/Scam", 80, "a wallet to repair, and a link",
         near=(("repair",), ("unknown-link",)), softened_near=("caution",)),
    WordRule("ticket", "Ad/Scam", 78, "a support desk at a doubtful link",
         near=(("risky-link",),), softened_near=("caution",)),
    WordRule("ticket", "Ad/Scam", 72, "a support desk at a doubtful link",
         near=(("unknown-link",), ("pointer", "wallet")), softened_near=("caution",)),
    WordRule("download", "Ad/Scam", 78, "a lure beside a program to download",
         near=(("trial", "bait", "everyone"),), softened_near=("caution",)),
    WordRule("airdrop", "Ad/Scam", 78, "tokens to claim at a link",
         near=(("unknown-link",), ("collect",)), softened_near=("caution",)),
    WordRule("handout", "Ad/Scam", 76, "coins handed out at a doubtful link",
         near=(("coin", "airdrop"), ("risky-link",)), softened_near=("caution", "raffle")),
    WordRule("swindle", "Ad/Scam", 94, "a common scam's wording",
         near=((*_ROUTE, "swindle", "handle"),), not_after=_DENIED, outright=True,
         softened_near=("caution",)),
    WordRule("swindle", "Ad/Scam", 70, "a common scam's wording", not_after=_DENIED,
         not_near=("caution",)),
    WordRule("alarm", "Ad/Scam", 90, "an account warning with a link", near=(("link",), ("claim",)),
         outright=True, softened_near=("caution",)),
    WordRule("alarm", "Ad/Scam", 70, "an account warning with a link", near=(_ROUTE,),
         softened_near=("caution",)),
    WordRule("recruiting", "Ad/Contact", 88, "recruits for easy money, with a way to get in touch",
         near=(("pitch",), ("contact",)), softened_near=("caution",), not_near=("pastime",)),
    WordRule("recruiting", "Ad/Contact", 65, "recruits for easy money", near=(("pitch",),),
         not_near=("caution", "pastime")),
    WordRule("recruiting", "Ad/Contact", 60, "recruits people, with a way to get in touch",
         near=(("contact", "handle"),), not_near=("caution", "pastime")),
    WordRule("pitch", "Ad/Contact", 88, "an offer of money or services, with a way to get in touch",
         near=(("pitch",), ("contact",)), softened_near=("caution",)),
    WordRule("pitch", "Ad/Contact", 70, "an offer with a way to get in touch",
         near=((*_ROUTE, "handle"),), not_near=("caution", "pastime")),
    WordRule("pitch", "Ad/Promotion", 65, "a sales pitch", near=(("pitch",),),
         not_near=("caution",)),
    WordRule("promotion", "Ad/Promotion", 86, "self-promotion with a link", near=(("link",),),
         quotable=True, softened_near=("caution",)),
    WordRule("promotion", "Ad/Promotion", 65, "self-promotion"),
    WordRule("offer", "Ad/Promotion", 60, "a sales offer", near=((*_ROUTE, "offer"),),
         not_near=("pastime",)),
)
# fmt: on

OPENING_LISTS = frozenset({rule.words for rule in RULES} | {"innocent", "pastime", "raffle"})
"""The lists that are searched in every message. The rest are searched once one has matched."""
