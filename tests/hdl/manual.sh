#!/usr/bin/env bash
# The tutorial and the README's pipeline, as they are written.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

mkdir build
ln -s "$BUILD/bin" build/bin
ln -s "$ROOT/data" data

# The lines of the `sh` blocks on standard input, as one script.
# shellcheck disable=SC2016 # the backquotes are Markdown
run_blocks() { sed -n '/^```sh$/,/^```$/ { /^```/!p }' >script && bash -eo pipefail script; }

run_blocks <"$ROOT/docs/tutorial.md" >tutorial.out
expect_match '^false_negatives.0' tutorial.out
expect_match '^included.yes' tutorial.out
expect_match '^keeps_up.yes' tutorial.out
expect_match '^9000001' tutorial.out

sed -n '/^## Use/,$p' "$ROOT/README.md" | run_blocks >readme.out
expect_match '^included.yes' readme.out
expect_equal true "$(jq .proved build/filter/report.json)"
