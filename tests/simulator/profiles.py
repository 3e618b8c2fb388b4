"""What each simulated model has, and how it behaves."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace


@dataclass(frozen=True, kw_only=True)
class Profile:
    model: str
    # Op code: (maximum, value from the factory).
    parameters: dict[int, tuple[int, int]]
    inputs: dict[int, str]
    # The starts of the commands it knows, beyond power, Save, model and serial number.
    commands: tuple[str, ...] = ()
    # Whether it needs 600 ms between requests, and not only its reply to be awaited.
    needs_gap: bool = True
    # Whether its manual asks for 15 s after a power command and 10 s after an input.
    needs_quiet: bool = False
    has_network: bool = True
    firmware: str = "R1.000AB"
    programs: int = 7
    # What a request gets while it is off: "silence", "null" or "refusal".
    in_standby: str = "silence"
    # The starts of the requests that work while it is off, beyond power.
    standby_requests: tuple[str, ...] = ()
    # Seconds from power-on until it receives, and until it stops sending NULL.
    deaf_for: float = 5
    ready_after: float = 8
    # Seconds for which it sends NULL after an input change.
    switching_for: float = 2
    # Where the code that selects an input is not the one that reads back.
    input_aliases: dict[int, int] = field(default_factory=dict)
    # Whether inputs above 127 can be selected only through 11-06.
    needs_second_input_opcode: bool = False
    # The manuals call colour preset 9 "10000 K", and put it under one menu item with
    # the colour temperature. Without these two, neither setting changes the other.
    preset_sets_10000_k: bool = False
    temperature_selects_preset: bool = False
    # The picture modes in which it takes the native white, if not in all.
    native_white_in: Collection[int] | None = None
    # Whether the tile position's maximum is columns times rows.
    position_ends_at_last_tile: bool = False
    # Whether each temperature sensor has a fan offset of its own.
    has_fan_offsets: bool = False
    # Op codes whose Get is refused.
    set_only: tuple[int, ...] = ()
    # The manuals have CB33, and NEC's SDK expects CB32.
    lock_reply: str = "CB33"
    # Whether model and serial number come as they are, and not as hex pairs.
    has_plain_identity: bool = False
    # What it refuses while the SpectraView engine is on. No manual says, so a model
    # may as well take the backlight without effect.
    engine_locks: tuple[int, ...] = (0x0010, 0x0012, 0x0092)
    # Where its manual has the luminance begin.
    darkest_luminance: int = 0
    # Fixed replies by request, which go before anything else.
    replies: dict[str, str] = field(default_factory=dict)

    def input_for(self, code):
        """Return the input that a written code selects, or None if it is only read."""
        if code in self.input_aliases.values():
            return None
        return self.input_aliases.get(code, code)


_BASICS = {0x0010: (100, 50), 0x0012: (100, 50), 0x0054: (74, 39), 0x0268: (8, 4)}
_COMMON = _BASICS | {
    0x0062: (100, 20),
    0x008D: (2, 2),
    0x022B: (24, 0),
    0x022D: (1, 0),
    0x0234: (3, 1),
    0x023E: (100, 1),
    0x0240: (4, 2),
    0x0278: (3, 1),
    0x0279: (0xFFFF, 0),
    0x027D: (2, 1),
    0x02B4: (0xFFFF, 320),
    0x02BE: (2, 1),
    0x02CB: (19, 0),
    0x02D8: (50, 0),
    0x1010: (999, 250),
    0x1011: (0xFFFF, 12),
    0x1033: (100, 20),
    0x1034: (100, 90),
    0x103F: (2, 2),
}
_TILES = {
    0x02D0: (10, 1),
    0x02D1: (10, 1),
    0x02D2: (100, 1),
    0x02D3: (3, 1),
    0x02D5: (2, 1),
}
_NEWER = _COMMON | {
    0x0014: (11, 9),
    0x0016: (255, 255),
    0x0018: (255, 255),
    0x001A: (255, 255),
    0x0092: (100, 50),
    0x027A: (3, 1),
    0x027B: (2, 0),
    0x1026: (999, 500),
    0x1027: (0xFFFF, 80),
    0x1041: (3, 3),
    0x1075: (4, 1),
    0x1078: (600, 30),
    0x1081: (2, 1),
    0x10C8: (2, 1),
}
_AUDIO_DELAY = {0x10CA: (2, 1), 0x10CB: (100, 0)}
_CEC = {0x1176: (3, 1), 0x1177: (2, 1), 0x1178: (2, 1)}
# The supply, the power button and the reset button of each.
_OPTION_SLOT = {0x11DA: (2, 1), 0x11DB: (1, 0), 0x11DC: (1, 0)}
_COMPUTE_MODULE = {0x117C: (2, 2), 0x11E0: (1, 0), 0x11E1: (1, 0)}
_OLD_COMMANDS = ("07", "B1", "C211", "C212", "C213", "C214")
_NEW_COMMANDS = ("07", "B1", "C211", "C212", "C210", "CA02", "C23D", "C23E", "CA0B")

M40 = Profile(
    model="M40",
    parameters=_BASICS
    | {
        0x0010: (255, 128),
        0x0012: (127, 64),
        0x0060: (17, 3),
        0x008A: (10, 5),
        0x008C: (106, 53),
        0x0090: (63, 32),
        0x0092: (127, 64),
        0x021F: (127, 64),
    },
    inputs={1: "VGA", 3: "DVI", 5: "VIDEO", 12: "DVD/HD", 17: "HDMI"},
    input_aliases={4: 17},
    commands=("B1", "C213", "C214"),
    has_network=False,
    in_standby="null",
)
P461 = Profile(
    model="P461",
    parameters=_COMMON
    | _TILES
    | {
        0x001E: (1, 0),
        0x0060: (17, 3),
        0x008A: (10, 5),
        0x008C: (82, 41),
        0x008F: (100, 50),
        0x0090: (63, 32),
        0x0091: (100, 50),
        0x0092: (63, 32),
        0x0093: (100, 50),
        0x00E1: (1, 1),
        0x021A: (12, 4),
        0x021F: (63, 32),
        0x022E: (7, 1),
        0x023F: (4, 1),
        0x0270: (4, 2),
        0x0272: (6, 1),
        0x0273: (17, 1),
        0x027D: (7, 1),
        0x029A: (2, 1),
        0x02B5: (255, 90),
        0x103E: (2, 1),
    },
    inputs=dict.fromkeys((1, 2, 3, 5, 6, 7, 12, 13, 14, 15, 17), ""),
    input_aliases={4: 17},
    commands=(*_OLD_COMMANDS, "C221", "C222"),
    position_ends_at_last_tile=True,
    has_fan_offsets=True,
    has_plain_identity=True,
)
P462 = replace(
    P461,
    model="P462",
    parameters=P461.parameters
    | {0x008C: (24, 12), 0x0092: (100, 50), 0x0270: (7, 2), 0x10B6: (2, 2)},
    input_aliases={},
    position_ends_at_last_tile=False,
    has_plain_identity=False,
    commands=(*P461.commands, "CA02"),
    firmware="R2.401",
    in_standby="refusal",
)
X841UHD = Profile(
    model="X841UHD",
    parameters=_NEWER
    | _AUDIO_DELAY
    | {
        0x0060: (0x86, 17),
        0x008C: (24, 12),
        0x008F: (12, 6),
        0x0091: (12, 6),
        0x0093: (60, 30),
        0x021A: (17, 4),
        0x022E: (12, 4),
        0x0234: (2, 1),
        0x023F: (4, 1),
        0x0270: (7, 2),
        0x0241: (1, 0),
        0x0272: (5, 1),
        0x0273: (0x83, 17),
        0x02B3: (600, 320),
        0x02D7: (4, 1),
        0x02E5: (7, 0),
        0x02E6: (7, 0),
        0x1041: (1, 1),
        0x10B6: (2, 2),
        0x10C8: (3, 1),
        0x10D3: (2, 2),
        0x10D4: (3, 1),
        0x1106: (0x86, 17),
    },
    inputs=dict.fromkeys((3, 4, 15, 16, 17, 18, 130, 131), ""),
    commands=(*P461.commands, "CA02", "C22A02", "CA0B"),
    needs_gap=False,
    needs_quiet=True,
    needs_second_input_opcode=True,
    preset_sets_10000_k=True,
    temperature_selects_preset=True,
    native_white_in=range(13, 18),
    set_only=(0x02E5, 0x02E6),
    firmware="R3.400",
    engine_locks=(),
    darkest_luminance=40,
    deaf_for=10,
    ready_after=12,
)
UN552S = replace(
    X841UHD,
    model="UN552S",
    parameters=X841UHD.parameters
    | _TILES
    | {
        0x0060: (0x88, 17),
        0x00FA: (0xFFFF, 5000),
        0x00FB: (1, 0),
        0x00FF: (0xFFFF, 2469),
        0x1041: (3, 3),
        0x1106: (0x88, 17),
        0x114C: (2, 1),
        0x116A: (2, 1),
    },
    inputs={
        1: "VGA",
        3: "DVI",
        5: "VIDEO",
        12: "",
        13: "OPTION",
        15: "DisplayPort1",
        16: "DisplayPort2",
        17: "HDMI1",
        18: "HDMI2",
        130: "HDMI3",
        135: "",
        136: "COMPUTE MODULE",
    },
    commands=(*_NEW_COMMANDS, "C22A", "CA0403"),
    needs_second_input_opcode=False,
    darkest_luminance=0,
    native_white_in=None,
    programs=30,
)
# Inputs, pace and timer are from pages of the G4 manual, the op codes from Extron's
# module, and the input's maximum from a reply of a P404. It does not name its inputs.
V484 = Profile(
    model="V484",
    parameters=_BASICS
    | _TILES
    | {
        0x0060: (0x88, 17),
        0x0062: (100, 20),
        0x008D: (2, 2),
        0x021A: (9, 4),
        0x022E: (14, 4),
        0x0270: (7, 2),
        0x10AD: (2, 0),
        0x10B6: (2, 2),
        0x1106: (0x88, 17),
    },
    inputs=dict.fromkeys((1, 3, 5, 12, 13, 15, 16, 17, 18, 135, 136), ""),
    commands=("07", "B1", "C210", "C211", "C212", "C23D", "C23E"),
    needs_gap=False,
    needs_quiet=True,
    programs=30,
    deaf_for=10,
    ready_after=12,
)
M551 = Profile(
    model="M551",
    parameters=_NEWER
    | _TILES
    | _AUDIO_DELAY
    | _CEC
    | _OPTION_SLOT
    | {
        0x0060: (0x88, 17),
        0x008A: (100, 50),
        0x008C: (10, 5),
        0x008F: (10, 5),
        0x0091: (10, 5),
        0x0093: (50, 25),
        0x021A: (31, 31),
        0x021F: (100, 50),
        0x0241: (1, 0),
        0x0268: (14, 4),
        0x0270: (11, 2),
        0x0278: (2, 1),
        0x027A: (2, 1),
        0x10B6: (2, 2),
        0x11EE: (2, 2),
        0x11FA: (0xFFFF, 2),
        0x11FB: (0xFFFF, 18928),
        0x11FE: (0xFFFF, 1),
        0x11FF: (0xFFFF, 8534),
    },
    inputs={13: "OPTION", 15: "DisplayPort1", 17: "HDMI1", 18: "HDMI2"},
    commands=(*_NEW_COMMANDS, "C220", "CA0403", "CA32", "CA33"),
    programs=10,
    standby_requests=("C0060",),
    deaf_for=15,
    ready_after=25,
)
M751 = replace(
    M551,
    model="M751",
    parameters={
        opcode: limits
        for opcode, limits in M551.parameters.items()
        if opcode not in (0x008D, 0x10B6, 0x11EE)
    }
    | _COMPUTE_MODULE
    | {
        0x0016: (100, 100),
        0x0018: (100, 100),
        0x001A: (100, 100),
        0x008F: (100, 50),
        0x0091: (100, 50),
        0x022D: (2, 0),
        0x022E: (14, 4),
        0x0234: (2, 1),
        0x0241: (2, 0),
        0x0268: (17, 4),
        0x0270: (7, 2),
        0x0278: (3, 1),
        0x027A: (5, 1),
        0x02B3: (1000, 400),
        0x02D7: (4, 1),
        0x1147: (2, 1),
        0x11EB: (4, 1),
    },
    inputs=M551.inputs | {16: "DisplayPort2", 136: "COMPUTE MODULE"},
    commands=(*_NEW_COMMANDS, "C220", "C22A45", "C03F", "CA0F", "CA32", "CA33"),
    needs_gap=False,
    needs_quiet=True,
    preset_sets_10000_k=True,
    temperature_selects_preset=True,
    set_only=(0x11DB, 0x11DC, 0x11E0, 0x11E1),
    lock_reply="CB32",
    programs=14,
    darkest_luminance=20,
    deaf_for=10,
    ready_after=12,
)

PROFILES = {
    profile.model: profile
    for profile in (M40, P461, P462, X841UHD, UN552S, V484, M551, M751)
}
