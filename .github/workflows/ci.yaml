# This workflow has not run yet: the repository is not on GitHub.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  # Each week, against the releases that users have or will soon have.
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        release: ${{ fromJSON(contains('push pull_request', github.event_name) && '["pinned"]' || '["newest", "beta"]') }}
    container:
      image: debian:13
      # For the tests' network namespace.
      options: --privileged
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
        with:
          # The tests run released versions against this one.
          fetch-depth: 0
      - run: git config --global --add safe.directory "$PWD"
      - if: matrix.release != 'pinned'
        run: script/upgrade ${{ matrix.release }}
      - run: .ci/run

  esp32:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        example: [tm1829, tm1934, tm512bce]
        variant: [esp32, esp32s3, esp32c3, esp32c6]
        release: ${{ fromJSON(contains('push pull_request', github.event_name) && '["pinned"]' || '["newest", "beta"]') }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.14"
      - if: matrix.release == 'pinned'
        run: pip install -r requirements/esphome.txt
      - if: matrix.release != 'pinned'
        run: pip install ${{ matrix.release == 'beta' && '--pre' || '' }} esphome
      - run: cp examples/secrets.example.yaml examples/secrets.yaml
      - run: esphome -s variant ${{ matrix.variant }} compile examples/${{ matrix.example }}.yaml

  hassfest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: home-assistant/actions/hassfest@master

  hacs:
    runs-on: ubuntu-latest
    steps:
      - uses: hacs/action@main
        with:
          category: integration
