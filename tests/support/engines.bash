# Snort 3 and Suricata as judges, if they are on the PATH, in the configurations that they were
# installed with. SNORT_CONFIG and SURICATA_CONFIG name others.
# shellcheck shell=bash

# engine_config snort|suricata
engine_config() {
    local named=${SURICATA_CONFIG:-} file=suricata/suricata.yaml program candidate
    [[ $1 == suricata ]] || named=${SNORT_CONFIG:-} file=snort/snort.lua
    program=$(command -v "$1") || return 1
    for candidate in "$named" "$(dirname "$program")/../etc/$file" "/etc/$file"; do
        if [[ -f $candidate ]]; then
            realpath "$candidate"
            return
        fi
    done
    return 1
}

# have_engine snort|suricata: says so if not.
have_engine() {
    engine_config "$1" >/dev/null && return
    echo "SKIPPED: what needs $1, which is not on the PATH or has no configuration" >&2
    return 1
}

engine_version() {
    "$1" -V 2>&1 | grep -Eom 1 '[0-9]+(\.[0-9]+){2,}'
}

# run_engine snort|suricata RULES CAPTURE [OPTION...]: prints the path of its alert log, which is
# kept in $ENGINE_CACHE for as long as the inputs stay the same. Fails if the engine does.
run_engine() {
    local engine=$1 rules=$2 capture=$3 config key logs status=0
    config=$(engine_config "$engine")
    key=$({ stat -Lc '%s %Y' "$(command -v "$engine")"; echo "${@:4}"; cat "$config" "$rules" "$capture"; } | sha256sum)
    key=${ENGINE_CACHE:-$BUILD/engine-runs}/$engine-${key:0:32}
    if [[ ! -e $key.json && ! -e $key.failed ]]; then
        mkdir -p "${key%/*}"
        logs=$(mktemp -d "$SCRATCH/logs.XXXXXX")
        if [[ $engine == snort ]]; then
            snort -c "$config" -R "$rules" -r "$capture" -k none -l "$logs" -A alert_json "${@:4}" \
                --lua 'alert_json = { file = true, fields = "pkt_num proto src_ap dst_ap rule msg" }'
        else
            suricata -c "$config" -S "$rules" -r "$capture" -k none -l "$logs" --runmode single "${@:4}" \
                --set mpm-algo=ac --set spm-algo=bm # the same alerts as Hyperscan, and ready sooner
        fi >"$logs/console" 2>&1 </dev/null || status=$?
        if ((status == 0)); then
            grep -Ehs '"event_type":"alert"|"rule" :' "$logs"/*json* >"$key.new" || true
            mv "$key.new" "$key.json"
        elif ((status < 126)); then
            tail -n 20 "$logs/console" >"$key.failed"
        else # it could not start or was killed, which need not happen again
            echo "$engine ended with status $status: $(tail -n 20 "$logs/console")" >&2
            return 1
        fi
        rm -rf "$logs"
    fi
    if [[ ! -e $key.json ]]; then
        echo "$engine failed on $rules and $capture: $(cat "$key.failed")" >&2
        return 1
    fi
    echo "$key.json"
}
