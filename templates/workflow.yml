# Builds and tests each push and pull request, and lists what a pull request changes.
# For a tag such as v1.0.0, it also publishes a release.
name: modbuild

on:
  pull_request:
  push:
    branches: ["**"]
    tags: ["v*"]
  workflow_dispatch:

# "modbuild ci github" fills in these three.
env:
  # Where modbuild itself comes from. It is not in npm's registry, and a package of that name there is not it.
  #   a tarball in this repository   ./tools/modbuild-VERSION.tgz
  #   a tarball on the web           https://HOST/modbuild-VERSION.tgz
  #   a git repository               git+https://HOST/OWNER/modbuild.git#TAG
  MODBUILD_PACKAGE: ""
  # The folder that holds the mod's config.
  PROJECT: "."
  # Game data in place of the config's, one to a line: URL#sha256=HASH, or a path from the mod's folder.
  GAME_DATA: ""

permissions:
  contents: read

jobs:
  build:
    # A branch of this repository has been built when it was pushed.
    if: github.event_name != 'pull_request' || github.event.pull_request.head.repo.full_name != github.repository
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
          lfs: true
          submodules: recursive

      - &node
        uses: actions/setup-node@v6
        with:
          node-version: 24
          package-manager-cache: false

      - &install
        name: Install modbuild
        run: |
          case "$MODBUILD_PACKAGE" in
            git+* | https://* | *.tgz) ;;
            *)
              echo "::error::Set MODBUILD_PACKAGE at the top of this workflow, or run 'modbuild ci github' and commit what it writes."
              exit 1
              ;;
          esac
          npm install --prefix "$RUNNER_TEMP/modbuild" --allow-git=root --allow-remote=root --no-audit --no-fund "$MODBUILD_PACKAGE"
          echo "$RUNNER_TEMP/modbuild/node_modules/.bin" >> "$GITHUB_PATH"
          mkdir -p "$RUNNER_TEMP/downloads"
          echo "MODBUILD_DOWNLOADS=$RUNNER_TEMP/downloads" >> "$GITHUB_ENV"
          # A config that is a program can import packages.
          if [ -f "$PROJECT/package-lock.json" ] && compgen -G "$PROJECT/modbuild.config.*" > /dev/null; then
            (cd "$PROJECT" && npm ci --allow-git=root --allow-remote=root --no-audit --no-fund)
          fi

      - name: Keep the downloaded game data
        uses: actions/cache@v5
        with:
          path: ${{ runner.temp }}/downloads
          key: modbuild-downloads-${{ hashFiles('**/modbuild.yaml', '**/modbuild.yml', '**/modbuild.config.*', '.github/workflows/*') }}
          restore-keys: modbuild-downloads-

      - name: Keep the build cache
        uses: actions/cache@v5
        with:
          path: ${{ runner.temp }}/cache
          key: modbuild-cache-${{ github.sha }}
          restore-keys: modbuild-cache-

      - name: Build and test, or release
        env:
          IS_RELEASE: ${{ github.ref_type == 'tag' }}
          # A shared cache is used only if the repository's settings have this variable.
          MODBUILD_REMOTE_CACHE: ${{ vars.MODBUILD_REMOTE_CACHE }}
          MODBUILD_CACHE_TOKEN: ${{ secrets.MODBUILD_CACHE_TOKEN }}
          MODBUILD_CACHE_KEY: ${{ secrets.MODBUILD_CACHE_KEY }}
        run: |
          # Add --strict to fail on warnings too.
          flags=(-C "$PROJECT" --cache-dir "$RUNNER_TEMP/cache" --frozen --reporter github)
          while read -r place; do
            if [ -n "$place" ]; then flags+=(--game-data "$place"); fi
          done <<< "$GAME_DATA"
          if [ "$IS_RELEASE" = true ]; then
            modbuild release "${flags[@]}" --out "$RUNNER_TEMP/mod"
          else
            modbuild build "${flags[@]}" --out "$RUNNER_TEMP/mod"
            modbuild test "${flags[@]}" --if-present
          fi

      - uses: actions/upload-artifact@v6
        with:
          name: mod
          path: ${{ runner.temp }}/mod
          retention-days: 14

  # The list is on the summary page of the run.
  changes:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      # The last commit here is the merge of the pull request, and its first parent is the branch that it goes into.
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
          fetch-depth: 2
      - *node
      - *install
      - name: List the changes to the mod
        run: modbuild diff -C "$PROJECT" HEAD^1 HEAD --markdown >> "$GITHUB_STEP_SUMMARY"

  # A job of its own, so that nothing of the mod runs with the right to write.
  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: mod
          path: release

      - name: Publish the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          # A release that was made on the website exists already, and lacks only its files.
          if gh release view "$GITHUB_REF_NAME" > /dev/null 2>&1; then
            gh release upload "$GITHUB_REF_NAME" release/* --clobber
          else
            gh release create "$GITHUB_REF_NAME" release/* --verify-tag --generate-notes
          fi
