# Out-of-context synthesis, placement and routing in Vivado: of the flow filter if the design has
# one, or else of the frame filter.
# NOT RUN by the authors of nfasieve, who have no Vivado: expect to adjust it.
#
#   vivado -mode batch -source vivado.tcl [-tclargs PART]
#
# Reports and the checkpoint go to the working folder.
set design [file dirname [file normalize [info script]]]
set part [expr {$argc > 0 ? [lindex $argv 0] : "xcvu9p-flga2104-2L-e"}]
set flows [file exists [file join $design rtl nfasieve_flow_filter.vhd]]
set top [expr {$flows ? "nfasieve_flow_filter" : "nfasieve_frame_filter"}]

set order [open [file join $design compile_order.txt]]
foreach source [split [string trim [read $order]] "\n"] {
    read_vhdl -vhdl2008 [list [file join $design $source]]
}
close $order
read_xdc -mode out_of_context [list [file join $design clock.xdc]]

synth_design -top $top -part $part -mode out_of_context
opt_design
place_design
route_design

report_utilization -hierarchical -file nfasieve_utilization.rpt
report_timing_summary -file nfasieve_timing.rpt
write_checkpoint -force $top.dcp
