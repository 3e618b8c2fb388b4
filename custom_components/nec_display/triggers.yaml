# Any entity of a display will do. The editor offers the one that has the display's name.
fault_detected: &of_displays
  target:
    entity:
      integration: nec_display
      domain: media_player

signal_lost: *of_displays

unreachable: *of_displays

recovered: *of_displays
