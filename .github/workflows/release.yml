name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, target: x86_64-pc-windows-msvc, program: vtex.exe }
          - { os: macos-latest, target: aarch64-apple-darwin, program: vtex }
          - { os: macos-latest, target: x86_64-apple-darwin, program: vtex }
          - { os: ubuntu-latest, target: x86_64-unknown-linux-musl, program: vtex }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      # So that the program runs without the Visual C++ runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v5
      - run: rustup update stable && rustup default stable && rustup target add ${{ matrix.target }}
      - run: cargo test --locked
      - run: cargo build --locked --release --target ${{ matrix.target }}
      - name: Pack
        run: |
          name=vtex-${{ matrix.target }}
          mkdir -p dist "$name"
          cp -r target/${{ matrix.target }}/release/${{ matrix.program }} README.md LICENSE docs samples "$name"
          if [ "$RUNNER_OS" = Windows ]; then cp scripts/*.cmd "$name"; fi
          if [ "$RUNNER_OS" = Windows ]; then 7z a "dist/$name.zip" "$name"; else tar czf "dist/$name.tar.gz" "$name"; fi
      - uses: actions/upload-artifact@v6
        with:
          name: vtex-${{ matrix.target }}
          path: dist/*

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
