#!/usr/bin/env bash
# Runs the self-checking test bench in GHDL, on every top level.
# Arguments go to the simulator: ./simulate.sh -gINPUT_STALL=30 -gOUTPUT_STALL=30
set -euo pipefail

design=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
ln -s "$design" design

sed 's|^|design/|' design/compile_order.txt design/sim/compile_order.txt | xargs ghdl -a --std=08
run() { ghdl --elab-run --std=08 "$1" --ieee-asserts=disable --max-stack-alloc=0 "${@:2}"; }
run nfasieve_bench -gVECTORS=design/sim/frames.txt "$@"
run nfasieve_bench -gVECTORS=design/sim/payloads.txt -gPAYLOADS=true "$@"
if [[ -e design/sim/flows.txt ]]; then
    run nfasieve_flow_bench -gVECTORS=design/sim/flows.txt "$@"
fi
