# Out-of-context synthesis, placement and routing of the frame filter in Vivado.
# NOT RUN by the authors of nfasieve, who have no Vivado: expect to adjust it.
#
#   vivado -mode batch -source vivado.tcl [-tclargs PART]
#
# Reports and the checkpoint go to the working folder.
set design [file dirname [file normalize [info script]]]
set part [expr {$argc > 0 ? [lindex $argv 0] : "xcvu9p-flga2104-2L-e"}]

set order [open [file join $design compile_order.txt]]
foreach source [split [string trim [read $order]] "\n"] {
    read_vhdl -vhdl2008 [list [file join $design $source]]
}
close $order
read_xdc -mode out_of_context [list [file join $design clock.xdc]]

synth_design -top nfasieve_frame_filter -part $part -mode out_of_context
opt_design
place_design
route_design

report_utilization -hierarchical -file nfasieve_utilization.rpt
report_timing_summary -file nfasieve_timing.rpt
write_checkpoint -force nfasieve_frame_filter.dcp
