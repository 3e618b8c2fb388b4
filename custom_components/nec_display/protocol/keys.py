"""The keys of the remote control."""

from .messages import BYTE, Request, command

POWER_KEYS = {"power": 0x03, "power_on": 0x52, "standby": 0x4E}
INPUT_KEYS = {
    "input": 0x01,
    "vga": 0x04,
    "rgb_hv": 0x2E,
    "component": 0x31,
    "video": 0x06,
    "s_video": 0x54,
    "dvi": 0x2D,
    "dvi_1": 0x65,
    "dvi_2": 0x5B,
    "hdmi": 0x42,
    "hdmi_1": 0x64,
    "hdmi_2": 0x58,
    "hdmi_3": 0x59,
    "hdmi_4": 0x5A,
    "displayport": 0x55,
    "displayport_1": 0x66,
    "displayport_2": 0x67,
    "usb_c": 0x78,
    "option": 0x39,
    "media_player": 0x68,
    "compute_module": 0x69,
    "preset_1": 0x5C,
    "preset_2": 0x5D,
    "preset_3": 0x5E,
    "auto_setup": 0x1C,
}
KEYS = {
    **POWER_KEYS,
    "menu": 0x20,
    "exit": 0x1F,
    "return": 0x2A,
    "set": 0x23,
    "up": 0x15,
    "down": 0x14,
    "left": 0x21,
    "right": 0x22,
    "info": 0x19,
    "home": 0x79,
    "option_menu": 0x56,
    **{str(digit): 0x07 + digit for digit in range(1, 10)},
    "0": 0x12,
    "hyphen": 0x44,
    "enter": 0x45,
    "volume_up": 0x17,
    "volume_down": 0x16,
    "mute": 0x1B,
    "sound": 0x43,
    "audio_input": 0x1E,
    "channel_up": 0x33,
    "channel_down": 0x32,
    "guide": 0x34,
    "captions": 0x2C,
    "mts": 0x1A,
    "picture_mode": 0x1D,
    "aspect": 0x29,
    "still": 0x27,
    "capture": 0x28,
    "image_flip": 0x57,
    "backlight_up": 0x7A,
    "backlight_down": 0x7B,
    **INPUT_KEYS,
    "multi_picture": 0x24,
    "multi_picture_mode": 0x63,
    "multi_picture_change": 0x26,
    "active_picture": 0x5F,
    "multi_picture_aspect": 0x62,
    "rotate": 0x60,
    "rotate_all": 0x61,
}
# What NEC's own software sends as the repeat count of one press.
_ONE_PRESS = "03"


def key_press(key: str) -> Request[None]:
    """Return the request that presses a key once."""
    code = f"00{KEYS[key]:02X}"
    # Older models answer in the second form.
    return command(f"C210{code}{_ONE_PRESS}", f"C310{code}|{BYTE}C210{code}{BYTE}")
