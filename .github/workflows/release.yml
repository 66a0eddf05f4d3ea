# For a tag such as v1.0.0: tests, builds the executable and the extension for VS Code on each system,
# and publishes those with the npm tarball.
name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    uses: ./.github/workflows/test.yml

  build:
    strategy:
      fail-fast: false
      matrix:
        # Node does not support single executables on a Mac with an Intel processor.
        include:
          - { os: ubuntu-latest, name: linux-x64 }
          - { os: macos-latest, name: macos-arm64 }
          - { os: windows-latest, name: windows-x64 }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      NAME: modbuild-${{ github.ref_name }}-${{ matrix.name }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          # This Node goes into the executable, so it must be one that still gets security fixes.
          node-version: 24
          check-latest: true
      - name: Hold the tag against package.json
        run: test "$GITHUB_REF_NAME" = "v$(node -p "require('./package.json').version")"
      - run: npm run executable -- "$RUNNER_TEMP/program"
      - name: Try it with no Node on the PATH
        env:
          EXTENSION: ${{ runner.os == 'Windows' && '.exe' || '' }}
        run: npm run try-installs -- --executable "$RUNNER_TEMP/program/modbuild$EXTENSION" --from executable
      - name: Pack it with its licences
        run: |
          mkdir "$RUNNER_TEMP/release"
          cd "$RUNNER_TEMP/program"
          if [ "$RUNNER_OS" = Windows ]; then
            7z a "../release/$NAME.zip" modbuild.exe LICENSES.txt
          else
            tar -czf "../release/$NAME.tar.gz" modbuild LICENSES.txt
          fi
      - run: npm run vsix -- "$RUNNER_TEMP/release/$NAME.vsix"
      - if: runner.os == 'Linux'
        run: npm pack --pack-destination "$RUNNER_TEMP/release"
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.name }}
          path: ${{ runner.temp }}/release
          if-no-files-found: error

  # A job of its own, so that no installed package runs with the right to write.
  publish:
    needs: [test, build]
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - name: Publish the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum modbuild-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" modbuild-* SHA256SUMS --verify-tag --generate-notes
