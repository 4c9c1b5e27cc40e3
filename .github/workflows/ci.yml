name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    # Debian, because .ci/run installs its redis-server and chromium.
    container: node:20-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      # The install check clones the checkout, which in a container belongs to another user.
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run
