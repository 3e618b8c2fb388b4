name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
          check-latest: true
      - run: sudo apt-get update -qq && sudo apt-get install -y -qq --no-install-recommends ser2net
      - run: .ci/run
        env:
          CHROMIUM: /usr/bin/google-chrome
