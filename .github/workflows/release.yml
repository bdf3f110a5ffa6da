# A tag such as v1.2.3 drafts a release with wheels and binaries. Run by hand, it only builds them.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  check:
    runs-on: ubuntu-24.04
    # On Debian, Chromium is an ordinary package.
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Install Rust
        run: |
          git config --global --add safe.directory "$PWD"
          curl --proto '=https' --silent --show-error --fail https://sh.rustup.rs | sh -s -- -y --default-toolchain 1.95.0
          echo "$HOME/.cargo/bin" >>"$GITHUB_PATH"
      - run: .ci/run

  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, platform: linux-x86_64 }
          - { runner: ubuntu-24.04-arm, platform: linux-aarch64 }
          - { runner: macos-15-intel, platform: macos-x86_64 }
          - { runner: macos-15, platform: macos-aarch64 }
          - { runner: windows-2025, platform: windows-x86_64 }
    runs-on: ${{ matrix.runner }}
    env:
      PLATFORM: ${{ matrix.platform }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: scripts/build-wheel release
      - name: Label a map with the wheel
        run: |
          pip install --no-index release/*.whl
          arclabel label fixtures/europe.mbtiles --verify -o labelled.pmtiles
      - name: Pack the wheel's binary by itself
        run: |
          python -m zipfile --extract release/*.whl unpacked
          mkdir "arclabel-$PLATFORM"
          install unpacked/*.data/scripts/arclabel* "arclabel-$PLATFORM"
          cp LICENSE* README.md "arclabel-$PLATFORM"
          tar -czf "release/arclabel-$PLATFORM.tar.gz" "arclabel-$PLATFORM"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: release

  draft:
    if: github.ref_type == 'tag'
    needs: [check, build]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: release
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --repo "$GITHUB_REPOSITORY" release/*
        env:
          GH_TOKEN: ${{ github.token }}
