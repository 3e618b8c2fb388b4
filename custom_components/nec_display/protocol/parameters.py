"""The catalogue of op codes that have a name: data, not logic."""

from .inputs import InputChoice
from .readings import HOUR, MINUTE, OFTEN, Parameter

_ON_1_OFF_2 = {1: "on", 2: "off"}
_OFF_1_ON_2 = {1: "off", 2: "on"}
_OFF_0_ON_1 = {0: "off", 1: "on"}

BACKLIGHT = Parameter(key="backlight", opcode=0x0010, period=OFTEN, everyday=True)
SPECTRAVIEW_ENGINE = Parameter(
    key="spectraview_engine", opcode=0x1147, period=MINUTE, everyday=True, is_mode=True
)
SPECTRAVIEW_LUMINANCE = Parameter(
    key="spectraview_luminance",
    opcode=0x02B3,
    period=OFTEN,
    everyday=True,
    minima={"G3": 40, "M751": 20},
)
VOLUME = Parameter(key="volume", opcode=0x0062, period=OFTEN, everyday=True)
MUTE = Parameter(
    key="mute",
    opcode=0x008D,
    period=OFTEN,
    everyday=True,
    names=_ON_1_OFF_2,
    aliases={0: 2},
)

# Picture
CONTRAST = Parameter(key="contrast", opcode=0x0012)
BLACK_LEVEL = Parameter(key="black_level", opcode=0x0092)
SHARPNESS = Parameter(key="sharpness", opcode=0x008C)
COLOR = Parameter(key="color", opcode=0x021F)
SATURATION = Parameter(key="saturation", opcode=0x008A)
TINT = Parameter(key="tint", opcode=0x0090)
COLOR_TEMPERATURE = Parameter(
    key="color_temperature", opcode=0x0054, minima={"X461HB": 4}
)
# The manuals call it 10000 K. One driver has the colour temperature show only under it.
TEMPERATURE_PRESET = 9
NATIVE_PRESET = 2
SPECTRAVIEW_MODES = range(13, 18)
# The picture modes that have the native white, where not all do.
NATIVE_PRESET_MODES = {"G3": SPECTRAVIEW_MODES}
COLOR_PRESET = Parameter(
    key="color_preset",
    opcode=0x0014,
    is_mode=True,
    names={NATIVE_PRESET: "native", TEMPERATURE_PRESET: "temperature", 11: "custom"},
    families={"E8": (2, 11)},
)
RED_GAIN = Parameter(key="red_gain", opcode=0x0016, affects=COLOR_PRESET)
GREEN_GAIN = Parameter(key="green_gain", opcode=0x0018, affects=COLOR_PRESET)
BLUE_GAIN = Parameter(key="blue_gain", opcode=0x001A, affects=COLOR_PRESET)
PICTURE_MODE = Parameter(
    key="picture_mode",
    opcode=0x021A,
    is_mode=True,
    names={
        1: "srgb",
        3: "high_bright",
        4: "standard",
        5: "cinema",
        6: "isf_day",
        7: "isf_night",
        8: "custom",
        9: "custom_2",
        11: "ambient_1",
        12: "ambient_2",
        13: "spectraview_1",
        14: "spectraview_2",
        15: "spectraview_3",
        16: "spectraview_4",
        17: "spectraview_5",
        23: "dynamic",
        24: "energy_saving",
        25: "game",
        26: "hdr_dynamic",
        27: "hdr_video",
        28: "retail",
        29: "conferencing",
        30: "transportation",
        31: "native",
    },
    families={
        "L40 PSX PV72": (1, 3, 4, 5, 6, 7, 11, 12),
        "G2": (1, 3, 4, 5, 8, 9),
        "G3 G4 VQ": (1, 3, 4, 5, 8, 9, 13, 14, 15, 16, 17),
        "MME M751 PN": (3, 8, 28, 29, 30, 31),
        "E7": (4, 5, 8, 23, 24, 25, 26, 27),
        "E327": (4, 5, 8, 23, 24, 25),
        "E8": (3, 4, 8, 23, 24, 27, 29),
    },
)
GAMMA = Parameter(
    key="gamma",
    opcode=0x0268,
    names={
        1: "native",
        4: "gamma_2_2",
        5: "dicom",
        6: "programmable",
        7: "s_curve",
        8: "gamma_2_4",
        9: "custom",
        11: "srgb",
        12: "l_star",
        13: "programmable_2",
        14: "programmable_3",
        15: "bt_1886",
        16: "hlg",
        17: "pq",
    },
    families={
        "L40 PSX PV72 PN-ME": (1, 4, 5, 6, 7, 8),
        "MME": (1, 4, 5, 6, 7, 8, 13, 14),
        "G3": (1, 4, 5, 6, 7, 8, 9, 11, 12, 13, 14),
        "E8": (1, 4, 8, 16, 17),
    },
)
ASPECT = Parameter(
    key="aspect",
    opcode=0x0270,
    names={
        1: "normal",
        2: "full",
        3: "wide",
        4: "zoom",
        5: "trim",
        6: "dynamic",
        7: "one_to_one",
        10: "cinema",
        11: "auto",
    },
    families={
        "PSX": (1, 2, 3, 4),
        "X431BT": (1, 2, 4, 5),
        "PV72 G2 G3 G4 VQ": (1, 2, 3, 4, 6, 7),
        "MME": (1, 2, 3, 4, 11),
        # One driver has 7 where the manual has 11.
        "ME": (1, 2, 3, 4, 7, 11),
        "M751 PN": (1, 2, 3, 4, 7),
        "PN-LC": (1, 2, 7),
        "E7": (1, 2, 3, 4, 10, 11),
        "E8": (1, 2, 4, 7),
    },
    earlier={"X431BT": (3,)},
)
SCREEN_MUTE = Parameter(key="screen_mute", opcode=0x10B6, names=_ON_1_OFF_2)
PIP_MODE = Parameter(
    key="pip_mode",
    opcode=0x0272,
    names={
        1: "off",
        2: "pip",
        3: "pop",
        4: "still",
        5: "side_by_side",
        6: "side_by_side_full",
        7: "pop_aspect_main",
        8: "pop_aspect_sub",
    },
    families={
        "PSX PV72": (1, 2, 3, 4, 5, 6),
        "X431BT": (1, 2, 4, 6, 7, 8),
        "G3": (1, 2, 4, 5),
        "G4": (1, 2, 5),
    },
    earlier={"X431BT": (3, 5)},
)
MULTI_PICTURE = Parameter(
    key="multi_picture",
    opcode=0x11EB,
    names={1: "off", 2: "pip", 3: "two_pictures", 4: "four_pictures"},
)
PIP_INPUT = InputChoice(key="pip_input", opcode=0x0273, settles=True)
IMAGE_FLIP = Parameter(
    key="image_flip",
    opcode=0x02D7,
    names={1: "none", 2: "horizontal", 3: "vertical", 4: "rotate_180"},
)
MENU_ROTATION = Parameter(
    key="menu_rotation",
    opcode=0x0241,
    names={0: "landscape", 1: "portrait", 2: "auto"},
    families={"PN-ME": {0: "landscape", 1: "portrait", 3: "rotate_180"}},
)

# Sound
TREBLE = Parameter(key="treble", opcode=0x008F)
BASS = Parameter(key="bass", opcode=0x0091)
BALANCE = Parameter(key="balance", opcode=0x0093)
SURROUND = Parameter(
    key="surround",
    opcode=0x0234,
    names={1: "off", 2: "low", 3: "high"},
    families={"G3 G4 VQ E8 PN": _OFF_1_ON_2, "M751": (1, 2)},
)
LINE_OUT = Parameter(key="line_out", opcode=0x1081, names={1: "fixed", 2: "variable"})
AUDIO_INPUT = Parameter(
    key="audio_input",
    opcode=0x022E,
    names={
        1: "audio_1",
        2: "audio_2",
        3: "audio_3",
        4: "hdmi_1",
        6: "option",
        7: "displayport_1",
        8: "displayport_2",
        9: "displayport_3",
        10: "hdmi_2",
        11: "hdmi_3",
        12: "hdmi_4",
        13: "media_player",
        14: "compute_module",
    },
    families={
        "PSX PV72": (1, 2, 3, 4, 6, 7),
        "G2": (1, 2, 3, 4, 6, 7, 8, 9, 10),
        "G4": (1, 2, 4, 6, 7, 8, 10, 13, 14),
        "G3": (1, 4, 6, 7, 8, 10, 11, 12),
        "M751": (4, 6, 7, 8, 10, 14),
        "E8": {
            1: "audio_1",
            2: "av",
            4: "hdmi_1",
            6: "tv",
            10: "hdmi_2",
            11: "hdmi_3",
            13: "media_player",
        },
    },
)
AUDIO_DELAY = Parameter(key="audio_delay", opcode=0x10CA, names=_OFF_1_ON_2)
AUDIO_DELAY_TIME = Parameter(key="audio_delay_time", opcode=0x10CB, needs=AUDIO_DELAY)

# Room sensors
AUTO_BRIGHTNESS = Parameter(
    key="auto_brightness",
    opcode=0x022D,
    names=_OFF_0_ON_1,
    families={"M751": {0: "off", 1: "mode_1", 2: "mode_2"}},
)
AMBIENT_LIGHT_SENSING = Parameter(
    key="ambient_light_sensing",
    opcode=0x10C8,
    names={1: "off", 2: "mode_1", 3: "mode_2"},
    families={"MME M751 E8 PN": _OFF_1_ON_2},
)
AMBIENT_BACKLIGHT_DARK = Parameter(key="ambient_backlight_dark", opcode=0x1033)
AMBIENT_BACKLIGHT_BRIGHT = Parameter(key="ambient_backlight_bright", opcode=0x1034)
HUMAN_SENSING = Parameter(
    key="human_sensing", opcode=0x1075, names={1: "off", 2: "auto_off", 4: "custom"}
)
HUMAN_SENSING_WAIT = Parameter(
    key="human_sensing_wait", opcode=0x1078, minima={"G3 PN-ME": 30}
)

# Power and housekeeping
INPUT_DETECTION = Parameter(
    key="input_detection",
    opcode=0x0240,
    names={0: "first", 1: "last", 2: "none", 3: "video", 4: "custom"},
    families={"MME M751 PN": (0, 1, 2, 4), "E8": (0, 2, 4)},
)
OFF_TIMER = Parameter(key="off_timer", opcode=0x022B)
POWER_ON_DELAY = Parameter(key="power_on_delay", opcode=0x02D8)
POWER_SAVE = Parameter(key="power_save", opcode=0x00E1, names=_OFF_0_ON_1)
STANDBY_MODE = Parameter(
    key="standby_mode",
    opcode=0x029A,
    period=HOUR,
    names={1: "standby", 2: "eco_standby"},
)
STANDBY_DEPTH = Parameter(
    key="standby_depth", opcode=0x11EE, period=HOUR, names={1: "low_power", 2: "normal"}
)
LAN_POWER = Parameter(key="lan_power", opcode=0x10D3, period=HOUR, names=_OFF_1_ON_2)
POWER_LIGHT = Parameter(key="power_light", opcode=0x02BE, names=_ON_1_OFF_2)
OPTION_SLOT_POWER = Parameter(
    key="option_slot_power",
    opcode=0x1041,
    names={1: "off", 2: "on", 3: "auto"},
    families={"G3": _OFF_0_ON_1},
    by_maximum={1: _OFF_0_ON_1},
)
FAN_CONTROL = Parameter(
    key="fan_control",
    opcode=0x027D,
    names={1: "auto", 2: "on"},
    families={
        "PSX PV72": {
            1: "auto",
            2: "on",
            3: "auto_minus_2",
            4: "auto_minus_4",
            5: "auto_minus_6",
            6: "auto_minus_8",
            7: "auto_minus_10",
        }
    },
)
FAN_SPEED = Parameter(key="fan_speed", opcode=0x103F, names={1: "high", 2: "low"})
KEY_LOCK = Parameter(
    key="key_lock",
    opcode=0x00FB,
    names={0: "unlocked", 1: "locked"},
    families={
        "E7": {1: "unlocked", 2: "locked"},
        "E8": {0: "unlocked", 1: "lock_mode_2", 2: "lock_mode_1"},
    },
)
KEY_LOCK_MODE = Parameter(
    key="key_lock_mode",
    opcode=0x116A,
    names={1: "unlocked", 2: "locked"},
    families={"PN-ME": {1: "unlocked", 2: "locked", 3: "custom"}},
)
REMOTE_LOCK = Parameter(
    key="remote_lock",
    opcode=0x023F,
    names={1: "unlocked", 2: "primary", 3: "secondary", 4: "locked"},
    families={"G3": (1, 4), "E8": {1: "unlocked", 4: "lock_mode_2", 5: "lock_mode_1"}},
)
REMOTE_LOCK_MODE = Parameter(
    key="remote_lock_mode",
    opcode=0x10D4,
    names={1: "unlocked", 2: "locked", 3: "custom"},
)

# Connected devices
CEC = Parameter(key="cec", opcode=0x1176, names={1: "off", 2: "mode_1", 3: "mode_2"})
CEC_POWER_LINK = Parameter(
    key="cec_power_link", opcode=0x1177, names=_OFF_1_ON_2, needs=CEC
)
CEC_AUDIO_RECEIVER = Parameter(
    key="cec_audio_receiver", opcode=0x1178, names=_OFF_1_ON_2, needs=CEC
)
# A monitor shows that it has a slot by answering for that slot's power supply.
OPTION_SLOT_SUPPLY = Parameter(key="option_slot_supply", opcode=0x11DA)
COMPUTE_MODULE_SUPPLY = Parameter(key="compute_module_supply", opcode=0x117C)
