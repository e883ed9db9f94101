# The style of the VHDL, as far as vsg checks it. Files join the list as they are reworked.
file_list:
  - hdl/rtl/protocols.vhd
  - hdl/rtl/parser.vhd
  - hdl/rtl/flows.vhd
  - hdl/rtl/hasher.vhd
  - hdl/rtl/horizon.vhd
  - hdl/rtl/marks.vhd
  - hdl/rtl/marker.vhd
  - hdl/rtl/peeler.vhd
  - hdl/rtl/walker.vhd
  - hdl/rtl/recorder.vhd
  - hdl/rtl/packer.vhd
  - hdl/rtl/memory_fifo.vhd
  - hdl/rtl/unpacker.vhd
  - hdl/rtl/delay_line.vhd
  - hdl/rtl/flow_gate.vhd
  - hdl/rtl/flow_intake.vhd
  - hdl/rtl/flow_control.vhd
  - hdl/rtl/flow_filter.vhd
rule:
  global:
    disable: true
  length_001: {disable: false, length: 100, severity: Error}
  whitespace_001: {disable: false} # none at the end of a line
  whitespace_002: {disable: false} # no tabs
  port_map_008: {disable: false} # ports by name
  generic_map_008: {disable: false} # generics by name
  constant_004: {disable: false, case: upper}
  generic_007: {disable: false, case: upper}
  signal_004: {disable: false, case: lower}
  variable_004: {disable: false, case: lower}
  port_010: {disable: false, case: lower}
  signal_007: {disable: false} # a signal starts from the reset, not from a default
