name: CI

on:
  push:
  pull_request:
  schedule:
    - cron: "0 3 1 * *"

permissions:
  contents: read

jobs:
  replicate:
    runs-on: ubuntu-latest
    # Debian, because Ubuntu's Chromium is a snap.
    container: python:3.11-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        # The report matters most when the check has failed.
        if: ${{ !cancelled() }}
        with:
          name: report
          path: results/report
