# Any entity of a display will do. The editor offers its media player and its status.
fault_detected: &of_displays
  target:
    entity:
      - integration: nec_display
        domain: media_player
      - integration: nec_display
        domain: sensor
        device_class: enum

signal_lost: *of_displays

unreachable: *of_displays

recovered: *of_displays
