name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  linux:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - name: Build with the oldest Rust that is supported
        run: |
          rustup toolchain install 1.95 --profile minimal
          rustup override set 1.95
          cargo test --workspace --locked
          scripts/check-install.sh "$RUNNER_TEMP/ltcb"
      - name: Pack
        run: |
          name="ltcb-$GITHUB_REF_NAME-x86_64-linux"
          mkdir "$name"
          cp -r "$RUNNER_TEMP/ltcb/bin/ltcb" README.md LICENSE-APACHE LICENSE-MIT docs "$name"
          "$name/ltcb" manual >"$name/ltcb.1"
          for shell in bash fish zsh; do "$name/ltcb" completions "$shell" >"$name/ltcb.$shell"; done
          tar -czf "$name.tar.gz" "$name"
          sha256sum "$name.tar.gz" >"$name.tar.gz.sha256"
      - name: Publish a draft
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ltcb-*.tar.gz*
