blueprint:
  name: "NEC Display: on with presence"
  description: Turns a display on when somebody comes, and off a while after they have gone.
  domain: automation
  source_url: https://example.org/nec-display/blob/HEAD/blueprints/automation/nec_display/on_with_presence.yaml
  homeassistant:
    min_version: 2026.10.0
  input:
    display:
      name: Display
      selector:
        entity:
          filter: { integration: nec_display, domain: media_player }
    presence:
      name: Presence sensor
      description: Not the display's own, which is not read while the display is off.
      selector:
        entity:
          filter:
            domain: binary_sensor
            device_class: [motion, occupancy, presence]
    delay:
      name: Time until it turns off
      default: { minutes: 10 }
      selector:
        duration:

mode: queued

triggers:
  - trigger: state
    id: "on"
    entity_id: !input presence
    to: "on"
  - trigger: state
    id: "off"
    entity_id: !input presence
    to: "off"
    for: !input delay

actions:
  - action: "media_player.turn_{{ trigger.id }}"
    target:
      entity_id: !input display
