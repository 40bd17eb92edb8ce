"""Finds a visitor's own address."""

from collections.abc import Sequence
from ipaddress import IPv4Network, IPv6Network, ip_address


def client_ip(
    peer: str, forwarded: Sequence[str], proxies: Sequence[IPv4Network | IPv6Network]
) -> str:
    """Each proxy adds its own peer at the end, so read back only for as long as they are ours."""
    address = ip_address(peer)
    for hop in reversed(",".join(forwarded).split(",")):
        if not any(address in network for network in proxies):
            break
        try:
            address = ip_address(hop.strip())
        except ValueError:
            break
    return str(address)
