# Builds and tests each push. For a tag such as v1.0.0, it also publishes a release.
# "modbuild ci gitlab" fills in the stage and the first three variables, and includes this file in .gitlab-ci.yml.
.modbuild:
  stage: "build"
  inherit:
    default: [tags]

modbuild:
  extends: .modbuild
  needs: []
  image: node:24
  timeout: 30 minutes
  variables:
    # Where modbuild itself comes from. It is not in npm's registry, and a package of that name there is not it.
    #   a tarball in this repository   ./tools/modbuild-VERSION.tgz
    #   a tarball on the web           https://HOST/modbuild-VERSION.tgz
    #   a git repository               git+https://HOST/OWNER/modbuild.git#TAG
    MODBUILD_PACKAGE: ""
    # The folder that holds the mod's config.
    PROJECT: "."
    # Game data in place of the config's, one to a line: URL#sha256=HASH, or a path from the mod's folder.
    GAME_DATA: ""
    # The runner fetches the files in Git LFS by itself.
    GIT_SUBMODULE_STRATEGY: recursive
    GIT_SUBMODULE_FORCE_HTTPS: "true"
  cache:
    key: modbuild
    paths: [.modbuild-ci/cache, .modbuild-ci/downloads]
    when: always
  before_script:
    - |
      case "$MODBUILD_PACKAGE" in
        git+* | https://* | *.tgz) ;;
        *)
          echo "Set MODBUILD_PACKAGE in .gitlab/modbuild.yml, or run 'modbuild ci gitlab' and commit what it writes."
          exit 1
          ;;
      esac
      program=$(mktemp -d)
      npm install --prefix "$program" --allow-git=root --allow-remote=root --no-audit --no-fund "$MODBUILD_PACKAGE"
      export PATH="$program/node_modules/.bin:$PATH"
      # A config that is a program can import packages.
      if [ -f "$PROJECT/package-lock.json" ] && compgen -G "$PROJECT/modbuild.config.*" > /dev/null; then
        (cd "$PROJECT" && npm ci --allow-git=root --allow-remote=root --no-audit --no-fund)
      fi
  script:
    - |
      work="$CI_PROJECT_DIR/.modbuild-ci"
      mkdir -p "$work"
      export MODBUILD_DOWNLOADS="$work/downloads"
      # Add --strict to fail on warnings too.
      flags=(-C "$PROJECT" --cache-dir "$work/cache" --frozen)
      while read -r place; do
        if [ -n "$place" ]; then flags+=(--game-data "$place"); fi
      done <<< "$GAME_DATA"
      if [[ "${CI_COMMIT_TAG:-}" == v* ]]; then
        modbuild release "${flags[@]}" --out "$CI_PROJECT_DIR/modbuild-out" --reporter gitlab > "$work/findings.json"
      else
        modbuild build "${flags[@]}" --out "$CI_PROJECT_DIR/modbuild-out" --reporter gitlab > "$work/findings.json"
        modbuild test "${flags[@]}" --if-present --junit "$work/tests.xml"
      fi
  artifacts:
    name: mod
    paths: [modbuild-out]
    expire_in: 14 days
    reports:
      codequality: .modbuild-ci/findings.json
      junit: .modbuild-ci/tests.xml

modbuild-publish:
  extends: .modbuild
  needs: [modbuild]
  rules:
    - if: $CI_COMMIT_TAG =~ /^v/
  image:
    name: registry.gitlab.com/gitlab-org/cli:latest
    entrypoint: [""]
  variables:
    GIT_STRATEGY: none
    GLAB_ENABLE_CI_AUTOLOGIN: "true"
  script:
    - |
      # GitLab's package registry, which holds the files, takes only some characters in a name.
      files=$(mktemp -d)
      for file in modbuild-out/*; do
        mv "$file" "$files/$(printf %s "${file##*/}" | tr -c 'A-Za-z0-9._+-' _)"
      done
      glab release create "$CI_COMMIT_TAG" "$files"/* --repo "$CI_PROJECT_URL" --use-package-registry
