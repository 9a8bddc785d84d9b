# Each job only calls the project's own scripts, so it can be repeated on any machine.
name: CI
on: [push, pull_request]
permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    # The tests hold the tables to this release's glibc.
    container:
      image: rust:1.95-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: git config --global --add safe.directory '*' && rustup component add clippy rustfmt
      - run: .ci/run

  macos:
    runs-on: macos-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: make install-libiconv PREFIX="$RUNNER_TEMP/prefix"
      - run: TARGET_CC=cc RUNNER=env c-tests/run "$RUNNER_TEMP/prefix" glibc threads
      - run: .ci/cmake target/cmake

  windows:
    runs-on: windows-latest
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: .ci/cmake target/cmake
