"""Self-diagnosis codes in words."""

from collections.abc import Iterable

from .families import Family

NO_SIGNAL = 0xB0

# These report a condition, and nothing that needs mending.
_NOTICES = {
    # The user sets this limit, and on some models it only starts the fans.
    0xA2: "Temperature limit reached",
    NO_SIGNAL: "No signal",
    0xD0: "Log memory low",
}

_WORDS = _NOTICES | {
    0x70: "3.3 V supply",
    0x71: "5 V supply",
    0x72: "12 V supply",
    0x73: "2.5 V supply",
    0x74: "1.8 V supply",
    0x75: "5 V supply",
    0x76: "3.3 V supply",
    0x77: "3.3 V supply",
    0x78: "24 V supply",
    0x7A: "USB-C over-voltage",
    0x7B: "USB-C over-current",
    0x80: "Fan 1",
    0x81: "Fan 2",
    0x82: "Fan 3",
    0x83: "Compute module fan",
    0x90: "Backlight",
    0x91: "Backlight",
    0xA0: "Overheated and shut down",
    0xA1: "Overheated and dimmed",
    0xC0: "Option board",
    0xD1: "Real-time clock",
    0xE0: "System or EEPROM",
    0xE1: "Internal chip",
    0xE2: "Internal link",
    0xE3: "NFC memory",
    0xE4: "CPLD",
    0xE5: "HDMI switch",
    0xE6: "Second HDMI switch",
    0xE7: "DisplayPort",
    0xE8: "Second EEPROM",
    0xEB: "Wrong orientation",
    0xEC: "Strong impact",
    0xED: "Network switch",
    0xEE: "Fan controller",
    0xEF: "Audio amplifier",
}


def faults_among(codes: Iterable[int]) -> list[int]:
    """Return the codes that are problems."""
    return [code for code in codes if code not in _NOTICES]


def words_for(code: int, family: Family) -> str:
    """Return what a code is about, in English."""
    return family.fault_words.get(code) or _WORDS.get(code, "Unknown fault")


def describe(codes: Iterable[int], family: Family) -> list[str]:
    """Return each code in words, followed by the number that NEC's service uses."""
    return [f"{words_for(code, family)} ({code:02X})" for code in codes]
