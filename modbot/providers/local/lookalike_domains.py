"""The check for domains that pose as a chat service, a game shop, a wallet or an exchange."""

import re
from contextlib import suppress
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from modbot.text.normalise import Normalised

_OFFICIAL = {
    "Discord": (
        "discord.com", "discord.gg", "discord.gift", "discord.gifts", "discord.media", "dis.gd",
        "discord.new", "discord.dev", "discord.co", "discordapp.com", "discordapp.net",
        "discordstatus.com", "discordmerch.com", "discordsays.com",
    ),
    "Steam": (
        "steamcommunity.com", "steampowered.com", "steamstatic.com", "steamgames.com", "s.team",
        "steamusercontent.com", "steamdeck.com",
    ),
    "Telegram": ("telegram.org", "telegram.me", "telegram.dog", "t.me", "telegra.ph", "telesco.pe"),
    "Epic Games": ("epicgames.com",),
    "Roblox": ("roblox.com",),
    "Xbox": ("xbox.com",),
    "MetaMask": ("metamask.io",), "Trust Wallet": ("trustwallet.com",), "Ledger": ("ledger.com",),
    "Trezor": ("trezor.io",), "Phantom": ("phantom.app", "phantom.com"), "OKX": ("okx.com",),
    "Tonkeeper": ("tonkeeper.com",),
    "WalletConnect": ("walletconnect.com", "walletconnect.network"),
    "Binance": ("binance.com", "binance.us", "binance.org"), "Coinbase": ("coinbase.com",),
    "Bybit": ("bybit.com",), "KuCoin": ("kucoin.com",), "OpenSea": ("opensea.io",),
    "Uniswap": ("uniswap.org",), "PancakeSwap": ("pancakeswap.finance",),
    "PayPal": ("paypal.com", "paypal.me"), "Gosuslugi": ("gosuslugi.ru",),
}  # fmt: skip
_OWNERS = {host: owner for owner, hosts in _OFFICIAL.items() for host in hosts}
_STEAM_PICTURES = "steamcommunity-a.akamaihd.net"
_NAMES = {
    "discord": "Discord", "discordapp": "Discord", "steamcommunity": "Steam",
    "steampowered": "Steam", "telegram": "Telegram",
}  # fmt: skip
# These lie close to ordinary words ("balance"), so only look-alike letters count as misspelling.
_EXACT_NAMES = {
    service.lower().replace(" ", ""): service
    for service in (
        "MetaMask", "Trust Wallet", "Trezor", "Tonkeeper", "WalletConnect", "Binance", "Coinbase",
        "Bybit", "KuCoin", "OpenSea", "Uniswap", "PancakeSwap", "PayPal", "Gosuslugi", "Roblox",
    )
}  # fmt: skip
_SHORT_NAMES = {
    "tg": "Telegram", "ledger": "Ledger", "phantom": "Phantom", "okx": "OKX", "robux": "Roblox",
    "cs2": "Steam", "csgo": "Steam",
}  # fmt: skip
_PLAIN_LURE = re.compile(
    r"gift|free(?![a-z])|airdrop|claim|giveaway|verif|login|bonus|premium|reward|prize|restore"
    r"|recover|validat|rectif|support|vyplat|podarok"
)
# Too short or too common to count without a lure beside them.
_WEAK_NAMES = {"steam": "Steam", "nitro": "Discord", "hypesquad": "Discord"}
_LURES = (
    "gift|nitro|free|promo|airdrop|drop|claim|give|verif|login|auth|trade|offer|bonus|premium"
    "|hypesquad|event|reward|prize|secur|wallet|skins|present|boost|moderator|academy|steam"
)
_MILD_LURES = {"steam", "trade", "auth", "event", "secur", "boost", "skins", "wallet"}
# A lure ends its word or runs into another part of the bait: "freecodecamp" offers nothing.
_LURE = re.compile(
    rf"steam|(?:{_LURES})(?=(?:s|e|y|away|ication|ity)?(?:\b|\d\d|{_LURES}|d[il1]|teleg))"
)
_UNRELATED = re.compile(
    "discard|discog|discour|discov|discoun|disboard|discord(?:ia|an|s$)|disorder|discos?$"
    "|telegraph|telegraa?f|steam(?:gifts|trades)$|^(?:stream|stem)(?:community|powered)"
)
_SHAPES = (("rn", "m"), ("cl", "d"), ("vv", "w"), ("l", "i"), ("1", "i"), ("0", "o"), ("5", "s"))
_ALIKE = 0.82


class Imitation(NamedTuple):
    """A service whose name a host borrows."""

    service: str
    blatant: bool
    """The name is misspelt and comes with a lure, as in `dlscord-gift`."""
    plausible: bool = False
    """The name is true, and comes with a word that fans' tools use too, as in `steam-trade`."""


def owner_of(host: str) -> str | None:
    """Name the well-known service that really runs this host."""
    return _OWNERS.get(".".join(host.split(".")[-2:]))


@lru_cache(maxsize=4096)
def imitation_in(host: str) -> Imitation | None:
    """Find a misspelt name, or a true one beside a lure. A fan site's plain use is neither."""
    if owner_of(host) or host == _STEAM_PICTURES:
        return None
    for official, service in _OWNERS.items():
        if official in host and _runs_on(host, official):
            return Imitation(service, blatant=False)
    *labels, ending = map(_as_read, host.split("."))
    names = [label for label in labels if not _UNRELATED.search(label)]
    lures = set(_LURE.findall(f"{'.'.join(names)}.{ending}".replace("1", "i")))
    pieces = {
        piece
        for name in names
        for piece in (name.replace("-", ""), *name.split("-"), *re.split(f"(?:{_LURES})s?|-", name))
    }
    for name, service in _NAMES.items():
        lured = bool(lures - {service.lower()})
        if any(name in piece for piece in pieces):
            if lured or service == "Steam" or "xn--" in host:
                plausible = service != "Steam" and "xn--" not in host and lures <= _MILD_LURES
                return Imitation(service, blatant=False, plausible=plausible)
        elif any(_resembles(piece, name) for piece in pieces if "discord" not in piece):
            return Imitation(service, blatant=lured)
    for name, service in _WEAK_NAMES.items():
        if name in lures and lures - {name, "event", "secur", "boost"}:
            return Imitation(service, blatant=False, plausible=lures <= _MILD_LURES)
    return _exact_imitation(labels)


def _exact_imitation(labels: list[str]) -> Imitation | None:
    whole = ".".join(labels)
    lured = bool(_PLAIN_LURE.search(whole))
    joined = whole.replace("-", "")
    shaped = _by_shape(joined)
    for name, service in _EXACT_NAMES.items():
        if name in joined:
            # The bare name under another ending is most often the service's own, for a country.
            if name not in labels[-2:] and (lured or not whole.isascii()):
                return Imitation(service, blatant=False)
        elif _by_shape(name) in shaped:
            return Imitation(service, blatant=lured)
    if lured and labels:
        for piece in labels[-1].split("-"):
            if piece in _SHORT_NAMES and _PLAIN_LURE.search(labels[-1]):
                return Imitation(_SHORT_NAMES[piece], blatant=False)
    return None


@lru_cache(maxsize=256)
def _by_shape(name: str) -> str:
    for fake, real in _SHAPES:
        name = name.replace(fake, real)
    return name


def _runs_on(host: str, official: str) -> bool:
    """Whether more follows an official name than a country's ending, as in `paypal.com.au`."""
    is_inside = len(official) > 9 and f".{official}." in f".{host}"
    return is_inside and "." in host.partition(f"{official}.")[2]


def _as_read(label: str) -> str:
    if label.startswith("xn--"):
        with suppress(UnicodeError):
            return Normalised(label[4:].encode().decode("punycode")).plain.text
    return label


def _resembles(piece: str, name: str) -> bool:
    piece, name = _by_shape(piece), _by_shape(name)
    if name in piece:
        return True
    if piece[:1] != name[0]:
        return False
    matcher = SequenceMatcher(None, piece, name)
    return matcher.real_quick_ratio() >= _ALIKE and matcher.ratio() >= _ALIKE
