"""What tells one monitor from another."""

from ipaddress import ip_address
from math import inf

from .errors import Refused
from .messages import (
    BYTE,
    READ_FIRMWARE,
    READ_MODEL,
    READ_REVISION,
    READ_SERIAL,
    STATUS,
    Ask,
    query,
)
from .readings import Report, asking


async def _read_lan_mac(ask: Ask) -> str:
    return (await ask(query("C22A02", f"C32A{STATUS}02(?:{BYTE})?", 6)))[:6].hex()


async def _read_mac(ask: Ask) -> str:
    return (await ask(query("C22000", f"C320{BYTE}", 6)))[:6].hex()


async def _read_ip_address(ask: Ask) -> str:
    octets = await ask(query("C22A45", f"C32A{STATUS}45(?:{BYTE})?", 4))
    if len(octets) not in (4, 16):
        raise Refused
    return str(ip_address(octets))


# The model decides the link's pace, so it does not wait in the background.
MODEL = Report(key="model", everyday=True, forms=(asking(READ_MODEL),))
SERIAL = Report(key="serial", forms=(asking(READ_SERIAL),))
FIRMWARE = Report(key="firmware", forms=(asking(READ_FIRMWARE), asking(READ_REVISION)))
MAC = Report(key="mac", period=inf, forms=(_read_lan_mac, _read_mac))
IP_ADDRESS = Report(key="ip_address", forms=(_read_ip_address,))

# A change in any of these means another panel or other abilities.
IDENTITY = (MODEL, SERIAL, FIRMWARE, MAC)
