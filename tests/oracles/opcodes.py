"""The op codes that the oracles know, from the manuals."""

BACKLIGHT, COLOR_PRESET, COLOR_TEMPERATURE = 0x0010, 0x0014, 0x0054
INPUT, VOLUME, MUTE, SCREEN_MUTE = 0x0060, 0x0062, 0x008D, 0x10B6
PICTURE_MODE, POWER_ON_DELAY = 0x021A, 0x02D8
# The value of the colour preset under which the colour temperature applies.
TEMPERATURE_PRESET = 9
LUMINANCE, ENGINE, VOLUME_STEP = 0x02B3, 0x1147, 0x10AD

DIMMERS = (BACKLIGHT, LUMINANCE)
SENSOR_SELECTORS = (0x0278, 0x027A)
RATE_LIMITED = (*DIMMERS, COLOR_TEMPERATURE, VOLUME, MUTE)
# The compute module's watchdog, closing the menu, and a step of the volume.
NEVER_SAVED = (0x119E, 0x1157, VOLUME_STEP)
TILES = (0x02D0, 0x02D1, 0x02D2, 0x02D3, 0x02D5)
# Writing one of these may change other settings. So may any op code that is sent raw.
MODES = (PICTURE_MODE, INPUT, COLOR_PRESET, 0x0016, 0x0018, 0x001A, *TILES)

BY_NAME = {
    "backlight": BACKLIGHT,
    "contrast": 0x0012,
    "color_preset": COLOR_PRESET,
    "red_gain": 0x0016,
    "green_gain": 0x0018,
    "blue_gain": 0x001A,
    "color_temperature": COLOR_TEMPERATURE,
    "input": INPUT,
    "volume": VOLUME,
    "saturation": 0x008A,
    "sharpness": 0x008C,
    "mute": MUTE,
    "treble": 0x008F,
    "tint": 0x0090,
    "bass": 0x0091,
    "black_level": 0x0092,
    "balance": 0x0093,
    "power_save": 0x00E1,
    "key_lock": 0x00FB,
    "picture_mode": PICTURE_MODE,
    "color": 0x021F,
    "off_timer": 0x022B,
    "auto_brightness": 0x022D,
    "audio_input": 0x022E,
    "surround": 0x0234,
    "remote_lock": 0x023F,
    "input_detection": 0x0240,
    "menu_rotation": 0x0241,
    "gamma": 0x0268,
    "aspect": 0x0270,
    "pip_mode": 0x0272,
    "pip_input": 0x0273,
    "fan_control": 0x027D,
    "standby_mode": 0x029A,
    "spectraview_luminance": LUMINANCE,
    "spectraview_engine": ENGINE,
    "standby_depth": 0x11EE,
    "power_light": 0x02BE,
    "bezel_compensation": 0x02D5,
    "image_flip": 0x02D7,
    "power_on_delay": POWER_ON_DELAY,
    "ambient_backlight_dark": 0x1033,
    "ambient_backlight_bright": 0x1034,
    "fan_speed": 0x103F,
    "option_slot_power": 0x1041,
    "human_sensing": 0x1075,
    "human_sensing_wait": 0x1078,
    "line_out": 0x1081,
    "screen_mute": SCREEN_MUTE,
    "ambient_light_sensing": 0x10C8,
    "audio_delay": 0x10CA,
    "audio_delay_time": 0x10CB,
    "lan_power": 0x10D3,
    "remote_lock_mode": 0x10D4,
    "key_lock_mode": 0x116A,
    "cec": 0x1176,
    "cec_power_link": 0x1177,
    "cec_audio_receiver": 0x1178,
    "option_slot_power_button": 0x11DB,
    "option_slot_reset": 0x11DC,
    "compute_module_power_button": 0x11E0,
    "compute_module_reset": 0x11E1,
    "multi_picture": 0x11EB,
}
