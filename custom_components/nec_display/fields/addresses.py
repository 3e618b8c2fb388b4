"""A link's address: reading what people type, and showing it without its secrets."""

from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address
import re
from urllib.parse import urlsplit

from .typed_text import LONGEST_TEXT, simplified, trimmed

_NETWORK_SCHEMES = ("socket", "tcp")
_RFC2217 = "rfc2217://"
_HOST_NAME = re.compile(r"(?!-)[a-z0-9_-]{1,63}(\.(?!-)[a-z0-9_-]{1,63})*")
_HOST_WITH_PORT = re.compile(
    r"(?:(socket|tcp|rfc2217)://)?([^/?]+:[0-9]+)/?", re.IGNORECASE
)
_INTERFACE = re.compile(r"[A-Za-z0-9_.-]+")
_LONGEST_LABEL = 63
_HIGHEST_PORT = 65535
_QUOTES = "\"'`\u2018\u2019\u201c\u201d\u201e"


def unquoted(typed: str) -> str:
    """Return an address without the quotes and blanks that were copied with it."""
    return trimmed(trimmed(typed).strip(_QUOTES))


def serial_url(typed: str) -> str:
    """Return a path or URL in the form that serialx needs, without validating it."""
    text = unquoted(typed)
    if match := _HOST_WITH_PORT.fullmatch(simplified(text)):
        with suppress(ValueError):
            place = network_url(match[2], 0).removeprefix("socket")
            return (match[1] or "socket").lower() + place
    return text


def without_rfc2217(url: str) -> str:
    """Return the plain connection to an RFC 2217 bridge, and any other URL as it is."""
    if url.startswith(_RFC2217):
        return f"socket://{url.removeprefix(_RFC2217)}"
    return url


def network_url(typed: str, port: int) -> str:
    """Return the URL for a host as it was typed or pasted, or raise ValueError."""
    if len(typed) > LONGEST_TEXT:
        raise ValueError(typed)
    text = simplified(unquoted(typed))
    with suppress(ValueError):
        return f"socket://{_checked_ipv6(text)}:{port}"
    parts = urlsplit(text if "://" in text else f"//{text}")
    # The port of a pasted web address belongs to the monitor's web page.
    if parts.port is not None and not parts.scheme.startswith("http"):
        port = parts.port
    if not 0 < port <= _HIGHEST_PORT or " " in text:
        raise ValueError(typed)
    return f"socket://{_checked_host(parts.hostname or '')}:{port}"


def _checked_ipv6(host: str) -> str:
    address = IPv6Address(host)
    # Python takes any text as the interface's name, but a `#` or `?` would end the URL.
    if address.scope_id and not _INTERFACE.fullmatch(address.scope_id):
        raise ValueError(host)
    return f"[{address}]"


def _checked_host(host: str) -> str:
    if ":" in host:
        return _checked_ipv6(host)
    host = host.removesuffix(".")
    if re.fullmatch(r"[0-9.]+", host):
        # A monitor's menu pads with zeros, which a resolver would read as octal.
        return str(IPv4Address(".".join(str(int(part)) for part in host.split("."))))
    # Encoding a label takes quadratic time, even if it then proves too long.
    if max(map(len, host.split("."))) > _LONGEST_LABEL:
        raise ValueError(host)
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


def endpoint(url: str) -> tuple[str, int] | None:
    """Return the host and port of a network link, including an RFC 2217 link."""
    return host_and_port(without_rfc2217(url))


def describe_address(url: str) -> str:
    """Return an address for display. Its query and login may hold a key, so they go."""
    shown = re.sub(r"(?<=://)[^/]*@", "", url.partition("?")[0])
    return shown.removeprefix("socket://")
