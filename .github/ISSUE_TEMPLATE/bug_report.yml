name: Bug report
description: Something does not work with your monitor.
labels: [bug]
body:
  - type: textarea
    id: what
    attributes:
      label: What did you do, and what happened?
      description: Include what the monitor itself did, and any message in the log.
    validations:
      required: true
  - type: input
    id: model
    attributes:
      label: Model
      placeholder: M551
    validations:
      required: true
  - type: dropdown
    id: link
    attributes:
      label: Connection
      options: [Network, Serial adapter, Serial bridge, ESPHome serial proxy]
    validations:
      required: true
  - type: textarea
    id: diagnostics
    attributes:
      label: Diagnostics
      description: >-
        Right after it happens, open the monitor's device page, choose Download
        diagnostics, and drop the file here. Our simulator can then behave as your
        monitor does. Serial numbers and addresses are left out of the file.
        If you cannot get that far, say so.
    validations:
      required: true
