#!/usr/bin/env bash
# Runs the self-checking test bench in GHDL, on both top levels.
# Arguments go to the simulator: ./simulate.sh -gINPUT_STALL=30 -gOUTPUT_STALL=30
set -euo pipefail

design=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
ln -s "$design" design

sed 's|^|design/|' design/compile_order.txt design/sim/compile_order.txt | xargs ghdl -a --std=08
run=(ghdl --elab-run --std=08 nfasieve_bench --ieee-asserts=disable)
"${run[@]}" -gVECTORS=design/sim/frames.txt "$@"
"${run[@]}" -gVECTORS=design/sim/payloads.txt -gPAYLOADS=true "$@"
