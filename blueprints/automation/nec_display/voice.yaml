blueprint:
  name: "NEC Display: more voice commands"
  description: >-
    Lets Assist choose a display's input, and mends "set the brightness of the lobby
    display to 40 percent", which it otherwise takes for the volume. One automation
    serves all displays. The sentences are English.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    brightness_sentences:
      name: Brightness sentences
      description: >-
        These are kept narrow, so that they leave your other lights alone. If a
        display's name fits none of them, add a sentence with that name in it.
      default:
        - (set|change|turn) [the] (brightness|backlight) (of|on|for) {name} (display|screen|monitor|wall) [{number}] to {level}
        - (set|change|turn) [the] (brightness|backlight) (of|on|for) [the] NEC {name} to {level}
      selector:
        text:
          multiple: true
    source_sentences:
      name: Input sentences
      default:
        - (set|change|switch) {name} (input|source) to {source}
        - (set|change|switch) [the] (input|source) (of|on|for) {name} to {source}
        - (set|change|switch) {name} to (HDMI|DisplayPort|display port|DVI|VGA) [{number}]
      selector:
        text:
          multiple: true

mode: parallel

triggers:
  - trigger: conversation
    id: brightness
    command: !input brightness_sentences
  - trigger: conversation
    id: source
    command: !input source_sentences

variables:
  said: "{{ trigger.sentence | lower | trim(' .!?') }}"
  target: "{{ said.rpartition(' to ')[2] ~ ' ' }}"
  name: >-
    {{ said.rpartition(' to ')[0]
       | regex_replace('^\\w+ (the )?((brightness|backlight|input|source) (of|on|for) )?(the )?')
       | regex_replace(' (input|source)$') }}

actions:
  - if:
      - condition: trigger
        id: brightness
    then:
      # Assist gets this word order right, for displays and for any other light.
      - action: conversation.process
        data:
          text: "set {{ name }} brightness to {{ target }}"
          language: en
        response_variable: answer
      - set_conversation_response: "{{ answer.response.speech.plain.speech }}"
      - stop: Done
  - variables:
      player: >-
        {% for entity in integration_entities('nec_display') | select('match', 'media_player[.]')
           if state_attr(entity, 'friendly_name') | lower == name %}
          {{- entity if loop.first -}}
        {% endfor %}
      source: >-
        {% set digits = {'one': '1', 'two': '2', 'three': '3', 'four': '4'} %}
        {% set words = namespace(all=[]) %}
        {% for word in target.split() %}
          {% set words.all = words.all + [digits.get(word, word)] %}
        {% endfor %}
        {% set spoken = words.all | join | regex_replace('\\W') | regex_replace('(?<=\\D)1$') %}
        {% for listed in (state_attr(player, 'source_list') if player else []) or []
           if listed | lower | regex_replace('\\W') | regex_replace('(?<=\\D)1$') == spoken %}
          {{- listed if loop.first -}}
        {% endfor %}
  - choose:
      - conditions: "{{ not player }}"
        sequence:
          - set_conversation_response: "I know no display called {{ name }}."
      - conditions: "{{ not source or is_state(player, 'unavailable') }}"
        sequence:
          - set_conversation_response: "I cannot switch {{ name }} to {{ target | trim }}."
    default:
      - if: "{{ not is_state(player, 'on') }}"
        then:
          - action: media_player.turn_on
            target:
              entity_id: "{{ player }}"
      - action: media_player.select_source
        target:
          entity_id: "{{ player }}"
        data:
          source: "{{ source }}"
      - set_conversation_response: "Switched to {{ source }}."
