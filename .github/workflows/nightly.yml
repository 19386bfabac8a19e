name: Nightly campaign

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install .
      - name: Search for 30 minutes, with a new seed each night
        shell: bash # with pipefail, so that tee hides no failure
        working-directory: ${{ runner.temp }}
        run: >-
          certroute fuzz --seconds 1800 --max-nodes 10 --seed "$GITHUB_RUN_NUMBER"
          --output fuzz-results --junit fuzz-results/junit.xml
          | tee -a "$GITHUB_STEP_SUMMARY"
      - name: Search for 10 minutes on up to 200 nodes
        shell: bash
        working-directory: ${{ runner.temp }}
        run: >-
          certroute fuzz --property auto-large --seconds 600 --max-nodes 200
          --seed "$GITHUB_RUN_NUMBER" --output fuzz-results/large
          | tee -a "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: fuzz-results
          path: ${{ runner.temp }}/fuzz-results
