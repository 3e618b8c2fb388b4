"""The simulator's own frame code. A message is text: its type letter, then its body."""

from dataclasses import dataclass

NULL = "BBE"
EVERYONE = ord("*")


@dataclass(frozen=True)
class Packet:
    destination: int
    text: str
    intact: bool
    raw: bytes


def check_code(data):
    code = 0
    for byte in data:
        code ^= byte
    return code


def pack(destination, source, text):
    message = f"\x02{text[1:]}\x03"
    rest = f"0{chr(destination)}{chr(source)}{text[0]}{len(message):02X}{message}"
    data = rest.encode("latin-1")
    return b"\x01" + data + bytes([check_code(data), 0x0D])


def reply_from(monitor_id, text):
    return pack(ord("0"), 0x40 + monitor_id, text)


def unpack(buffer):
    """Take the complete requests off the front of a bytearray."""
    packets = []
    while len(buffer) >= 7:
        try:
            size = 9 + int(buffer[5:7].decode(), 16)
        except ValueError:
            size = 0
        if buffer[:2] != b"\x010" or size < 11:
            del buffer[0]
        elif len(buffer) < size:
            break
        else:
            raw = bytes(buffer[:size])
            del buffer[:size]
            text = (raw[4:5] + raw[8:-3]).decode("latin-1")
            packets.append(Packet(raw[2], text, check_code(raw[1:-2]) == raw[-2], raw))
    return packets


def pairs(text):
    return text.encode("latin-1").hex().upper()
