name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    # Debian, whose chromium .ci/run installs for the browser test. Ubuntu's is a snap.
    container: python:3.11-bookworm
    timeout-minutes: 35
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the script clones this checkout and installs from the clone
      - name: Let the container's root read the runner's checkout
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          git config --global --add safe.directory "$GITHUB_WORKSPACE/.git"
      - name: Install micromamba, with which .ci/run installs Lean
        uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: .ci/run
