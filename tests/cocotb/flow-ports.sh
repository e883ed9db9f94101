#!/bin/bash
# Runs flow_ports.py in GHDL. `make test-cocotb` provides VENV.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

echo /needle/ | re2nfa --context flow 2>/dev/null |
    nfa2vhdl -o design --lanes 2 --max-frame 1024 --marks 256 --line-bytes 16384 --line external \
        2>/dev/null
sed 's|^|design/|' design/compile_order.txt | xargs ghdl -a --std=08

# Bytes beyond a frame's end reach the memory as they are, defined or not.
config=$VENV/bin/cocotb-config
MODULE=flow_ports TOPLEVEL=nfasieve_flow_filter TOPLEVEL_LANG=vhdl COCOTB_RESOLVE_X=ZEROS \
    COCOTB_LOG_LEVEL=WARNING REGISTERS=design/nfasieve_registers.h VIRTUAL_ENV=$VENV \
    PYTHONPATH=$ROOT/tests/cocotb PYTHONDONTWRITEBYTECODE=1 LIBPYTHON_LOC=$("$config" --libpython) \
    PYGPI_PYTHON_BIN=$VENV/bin/python \
    ghdl --elab-run --std=08 nfasieve_flow_filter --ieee-asserts=disable --max-stack-alloc=0 \
    --vpi="$("$config" --lib-name-path vpi ghdl)" >log 2>&1 || fail "$(tail -n 40 log)"
expect_match '<testcase name="flows_pass_whole"' results.xml
! grep -q '<failure\|<skipped' results.xml || fail "$(tail -n 40 log)"
