# Everything that CI checks is in .ci/run, so that it can also be run on any Debian machine.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          # The oldest supported Python: the oldest dependencies have no wheels for a newer one.
          python-version: "3.11"
      - run: bash .ci/run
