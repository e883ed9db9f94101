# tshark as the judge of where payloads lie.
# shellcheck shell=bash

# tshark_payloads CAPTURE [OPTION...]: "frame<TAB>hex" for each payload of the innermost transport.
tshark_payloads() {
    tshark -n -r "$1" -o ip.defragment:false -o ipv6.defragment:false \
        -o tcp.desegment_tcp_streams:false -o tcp.analyze_sequence_numbers:false \
        -o ipv6.tso_support:true -o sctp.tsn_analysis:false "${@:2}" \
        -T json -x --no-duplicate-keys 2>/dev/null | jq -r '
        def spans($name): [.. | objects | .[$name] // empty |
            if (.[0] | type) == "array" then .[] else . end |
            {hex: .[0], at: .[1]}];
        def after($bytes): map(.hex |= .[2 * $bytes:]);
        .[]._source.layers |
        (.frame["frame.protocols"] | split(":") |
            map(select(IN("tcp", "udp", "icmp", "icmpv6", "sctp", "esp")))) as $transports |
        (if $transports | any(startswith("icmp")) then
            spans("icmp_raw") + spans("icmpv6_raw") | after(8) | first.hex
        elif $transports[-1] == "sctp" then
            (.data_raw // .megaco_raw // [""])[0]
        elif $transports[-1] == "tcp" then spans("tcp.payload_raw") | last.hex
        elif $transports[-1] == "udp" then spans("udp.payload_raw") | max_by(.at).hex
        else null end) as $hex |
        select($hex != null and $hex != "") | [.frame["frame.number"], $hex] | @tsv'
}

# our_payloads [OPTION...] CAPTURE: the same from our decoder.
our_payloads() {
    list-payloads "$@" 2>/dev/null | awk -F '\t' '$6 != "" { print $1 "\t" $6 }'
}
