name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt && rustup default 1.95
      - run: cargo fmt --check
      - run: cargo clippy --locked --all-targets --features lm -- -D warnings
      - run: cargo test --locked --workspace --features lm
      - run: scripts/licence-notices.py >/dev/null

  bpc:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      LTCB_CACHE: ${{ github.workspace }}/.ltcb-cache
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: cargo build --locked --release -p ltcb
      # Saved apart from the gate, so that a failed gate does not cost the next run a download.
      - uses: actions/cache/restore@v6
        id: corpora
        with:
          path: .ltcb-cache
          key: corpora-${{ hashFiles('corpora/canterbury.toml', 'corpora/calgary.toml') }}
      - run: target/release/ltcb corpus fetch canterbury && target/release/ltcb corpus fetch calgary
      - uses: actions/cache/save@v6
        if: steps.corpora.outputs.cache-hit != 'true'
        with:
          path: .ltcb-cache
          key: ${{ steps.corpora.outputs.cache-primary-key }}
      - name: Hold every codec to its baseline
        run: >
          target/release/ltcb check --offline --baseline results/baseline.json
          --summary summary.md --benchmark-json bpc.json
      - if: always() && hashFiles('summary.md') != ''
        run: cat summary.md >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v7
        if: always() && hashFiles('bpc.json') != ''
        with:
          name: bpc
          path: bpc.json
