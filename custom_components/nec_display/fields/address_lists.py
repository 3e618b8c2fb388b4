"""Lists and ranges of network addresses: reading them, and writing them briefly."""

from collections.abc import Iterable, Iterator
from ipaddress import IPv4Address
from itertools import islice
import re

from ..const import DEFAULT_PORT
from .addresses import describe_address, network_url, unquoted
from .typed_text import (
    LONGEST_LIST,
    LONGEST_TEXT,
    from_to,
    simplified,
    with_plain_ranges,
)

_LONGEST_TYPED = 20_000
_LONGEST_SHOWN = 64

_SEPARATOR = re.compile(r"[,;\u3001]")
# An address and perhaps the end of a range. Either may be just its last number.
_NUMBERS = re.compile(
    r"((?:[0-9]{1,3}\.){3})?([0-9]{1,3})"
    r"(?:-((?:[0-9]{1,3}\.){3})?([0-9]{1,3}))?"
    r"(:[0-9]{1,5})?"
)
_BROKEN_RANGE = re.compile(r"socket://[0-9]+\.[0-9.]*-[0-9.-]*:[0-9]+")
_IPV4 = re.compile(r"([0-9]+\.[0-9]+\.[0-9]+\.)([0-9]+)(:[0-9]+)?")


class InvalidAddress(ValueError):
    """A part of the text is no address, and no range of them."""

    def __init__(self, item: str) -> None:
        """Keep the bad item for the error message, without secrets and markup."""
        super().__init__()
        shown = describe_address(item[:LONGEST_TEXT])
        self.item = re.sub(r"[^\w .:/%#-]", "", shown)[:_LONGEST_SHOWN]


class TooManyAddresses(ValueError):
    """The list, or its text, goes past the limit."""


def read_addresses(typed: str, port: int) -> list[str]:
    """Return the URL of each address, once, in the order in which they were typed."""
    if len(typed) > _LONGEST_TYPED:
        raise TooManyAddresses
    urls = list(islice(_urls(_items(typed), port), LONGEST_LIST + 1))
    if len(urls) > LONGEST_LIST:
        raise TooManyAddresses
    if not urls:
        raise InvalidAddress(typed)
    return list(dict.fromkeys(urls))


def _items(typed: str) -> Iterator[str]:
    text = simplified(unquoted(typed))
    # The path of a pasted web address may hold commas.
    if re.fullmatch(r"\w+://[^/ ,;]*/[^ ]*", text) and text.count("://") == 1:
        yield text
        return
    for part in filter(None, map(unquoted, _SEPARATOR.split(text))):
        # A pasted column arrives with spaces between its addresses, but a mistyped name
        # has spaces too. So split only if every word looks like an address.
        words = re.split(r"(?<=[\w/\]\"']) (?=[\w\[\"'])", part)
        is_list = all("." in each or ":" in each for each in words)
        yield from map(unquoted, words) if is_list else [part]


def _urls(items: Iterable[str], port: int) -> Iterator[str]:
    network = ""
    for item in items:
        try:
            match = _NUMBERS.fullmatch(with_plain_ranges(item))
            if match and (network := match[1] or network):
                first = _number_of(network + match[2])
                network = match[3] or network
                last = _number_of(network + match[4]) if match[4] else first
                for number in from_to(first, last):
                    yield network_url(f"{IPv4Address(number)}{match[5] or ''}", port)
                continue
            # A bad range such as 192.168.0.1- would otherwise pass as a host name.
            if _BROKEN_RANGE.fullmatch(url := network_url(item, port)):
                raise ValueError(item)
        except ValueError:
            raise InvalidAddress(item) from None
        network = ""
        yield url


def _number_of(address: str) -> int:
    # IPv4Address would refuse the leading zeros that a monitor's menu shows.
    return int.from_bytes(bytes(map(int, address.split("."))))


def format_addresses(urls: Iterable[str]) -> str:
    """Write addresses as they could be typed, as in `192.168.0.11-14, lobby:4001`."""
    runs: list[list[str]] = []
    following = None
    for url in urls:
        shown = describe_address(url).removesuffix(f":{DEFAULT_PORT}")
        if not (match := _IPV4.fullmatch(shown)):
            runs.append([shown])
            following = None
            continue
        network, number, port = match.groups("")
        if shown == following:
            runs[-1][1] = f"-{number}"
        else:
            runs.append([network + number, "", port])
        following = f"{network}{int(number) + 1}{port}"
    return ", ".join(map("".join, runs))
