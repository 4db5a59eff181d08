# Builds and tests the wheels and the sdist, and keeps them as artifacts. Publishing them is the owner's step.
name: Wheels

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  wheels:
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - runner: ubuntu-24.04
          - runner: ubuntu-24.04-arm
          - runner: macos-15-intel
          - runner: macos-15
          - { runner: windows-2025, msystem: clang64 }
          - { runner: windows-11-arm, msystem: clangarm64 }
    steps:
      - uses: actions/checkout@v6
      - name: Install Clang for MinGW-w64
        id: msys2
        if: matrix.msystem
        uses: msys2/setup-msys2@v2
        with:
          msystem: ${{ matrix.msystem }}
          pacboy: clang:p
      - name: Put it before the runner's own Clang, which imitates Microsoft's compiler
        if: matrix.msystem
        shell: bash
        env:
          PROGRAMS: ${{ steps.msys2.outputs.msys2-location }}\${{ matrix.msystem }}\bin
        run: echo "$PROGRAMS" >> "$GITHUB_PATH"
      - uses: pypa/cibuildwheel@v4.4.0
      - uses: actions/upload-artifact@v6
        with:
          name: wheels-${{ matrix.runner }}
          path: wheelhouse/*.whl

  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: pipx run build --sdist
      - uses: actions/upload-artifact@v6
        with:
          name: sdist
          path: dist/*.tar.gz
