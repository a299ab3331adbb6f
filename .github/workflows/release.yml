name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

env:
  GLIBC: "2.28"

jobs:
  linux:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - name: Test with the oldest Rust that is supported
        run: |
          rustup toolchain install 1.95 --profile minimal
          rustup override set 1.95
          cargo test --workspace --locked --features lm
          scripts/check-install.sh "$RUNNER_TEMP/ltcb"
      # AlmaLinux 8 has glibc 2.28. Its own GCC is 8, which would make the C codecs slower.
      - name: Build for an old glibc
        run: |
          docker run --rm -v "$(rustc --print sysroot):/rust:ro" -v "$PWD:/source:ro" \
            -v "$RUNNER_TEMP/old:/old" almalinux:8 bash -ec '
              dnf install -qy gcc-toolset-14-gcc
              PATH=/rust/bin:/opt/rh/gcc-toolset-14/root/usr/bin:$PATH
              cargo install --path /source/crates/ltcb --locked --features lm --target-dir /build --root /old
              /old/bin/ltcb run --size-only'
      - name: Check the version of glibc that it needs
        run: |
          needed=$(objdump -T "$RUNNER_TEMP/old/bin/ltcb" | grep -oP 'GLIBC_\K[0-9.]+' | sort -V | tail -n 1)
          echo "It needs glibc ${needed:?}."
          printf '%s\n' "$needed" "$GLIBC" | sort --check --version-sort
      - name: Pack
        run: |
          name="ltcb-$GITHUB_REF_NAME-x86_64-linux"
          mkdir "$name"
          cp -r "$RUNNER_TEMP/old/bin/"{ltcb,glz} README.md LICENSE-APACHE LICENSE-MIT docs "$name"
          scripts/licence-notices.py >"$name/NOTICES.txt"
          cp "$(rustc --print sysroot)/share/doc/rust/COPYRIGHT-library.html" "$name/NOTICES-rust.html"
          "$name/ltcb" manual >"$name/ltcb.1"
          for shell in bash fish zsh; do "$name/ltcb" completions "$shell" >"$name/ltcb.$shell"; done
          tar -czf "$name.tar.gz" "$name"
          sha256sum "$name.tar.gz" >"$name.tar.gz.sha256"
      - name: Publish a draft
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ltcb-*.tar.gz*
