"""A link's address: reading what people type, and showing it without its secrets."""

from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address
import os
import re
import unicodedata
from urllib.parse import urlsplit

_NETWORK_SCHEMES = ("socket", "tcp")
_HOST_NAME = re.compile(r"(?!-)[a-z0-9_-]{1,63}(\.(?!-)[a-z0-9_-]{1,63})*")
_HIGHEST_PORT = 65535


def network_url(typed: str, port: int) -> str:
    """Return the URL for a host as it was typed or pasted, or raise ValueError."""
    text = unicodedata.normalize("NFKC", typed).replace("。", ".").strip()
    with suppress(ValueError):
        return f"socket://[{IPv6Address(text)}]:{port}"
    parts = urlsplit(text if "://" in text else f"//{text}")
    # The port of a pasted web address belongs to the monitor's web page.
    if parts.port is not None and not parts.scheme.startswith("http"):
        port = parts.port
    if not 0 < port <= _HIGHEST_PORT or any(map(str.isspace, text)):
        raise ValueError(typed)
    return f"socket://{_checked_host(parts.hostname or '')}:{port}"


def _checked_host(host: str) -> str:
    if ":" in host:
        return f"[{IPv6Address(host)}]"
    host = host.removesuffix(".")
    if re.fullmatch(r"[0-9.]+", host):
        # A monitor's menu pads with zeros, which a resolver would read as octal.
        return str(IPv4Address(".".join(str(int(part)) for part in host.split("."))))
    host = host.encode("idna").decode()
    if not _HOST_NAME.fullmatch(host):
        raise ValueError(host)
    return host


def host_and_port(url: str) -> tuple[str, int] | None:
    """Return where a network link goes, or None for any other kind."""
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in _NETWORK_SCHEMES and parts.hostname and parts.port:
            return parts.hostname, parts.port
    return None


def same_link(first: str, second: str) -> bool:
    """Tell whether two addresses lead to one port. This reads the file system."""
    if network := host_and_port(first):
        return network == host_and_port(second)
    return os.path.realpath(first) == os.path.realpath(second)


def describe_address(url: str) -> str:
    """Return an address for logs and messages. A query or login may hold a key."""
    shown = re.sub(r"(?<=://)[^/]*@", "", url.partition("?")[0])
    return shown.removeprefix("socket://")
