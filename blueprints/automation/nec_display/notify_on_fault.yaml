blueprint:
  name: "NEC Display: notify on a fault"
  description: Tells you when a display or a wall reports a new fault, and which.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    problems:
      name: Problem sensors
      selector:
        entity:
          multiple: true
          filter: { integration: nec_display, domain: binary_sensor, device_class: problem }
    notify:
      name: How to tell you
      description: >-
        The variables `title` and `message` hold plain text, as for a phone. Where
        Markdown is shown, as in Home Assistant's own notifications, use
        `message_markdown` instead of `message`.
      default:
        - action: persistent_notification.create
          data:
            title: "{{ title }}"
            message: "{{ message_markdown }}"
      selector:
        action:

mode: queued

triggers:
  - trigger: state
    entity_id: !input problems
    attribute: faults

variables:
  before: "{{ trigger.from_state.attributes.faults | default([]) if trigger.from_state else [] }}"
  faults: "{{ trigger.to_state.attributes.faults | default([]) if trigger.to_state else [] }}"
  title: "Fault on {{ device_name(trigger.entity_id) }}"
  message: "{{ faults | join(', ') }}"
  # A wall's faults hold the names of its members. Backslashes keep a name such as
  # "Bar *left*" from being read as emphasis, a link, HTML or a list.
  message_markdown: >-
    {{ faults | join(', ') | regex_replace('[ \\t-\\r\\x85\\u2028\\u2029]+', ' ') | trim
       | regex_replace('(?i)(?=[\\\\`*_~\\[\\]<>&|#@]|://)|(?<=www)(?=[.])|^(?=[-+=])', '\\\\')
       | regex_replace('^\\d+(?=[.)] )', '\\g<0>\\\\') }}

conditions: "{{ faults | reject('in', before) | list | count > 0 }}"

actions: !input notify
