#include "capture/filter.h"

#include <pcap/pcap.h>

#include "capture/records.h"

struct ns_filter_program {
    int link_type;
    struct bpf_program code;
};

/* Opening an empty file, unlike pcap_open_dead, makes libpcap translate the link type and accept
 * the address families of other systems. */
static bool compile(const char *expression, struct ns_filter_program *program, ns_error *error) {
    struct pcap_file_header header = {.magic = NS_PCAP_MICROSECONDS,
                                      .version_major = PCAP_VERSION_MAJOR,
                                      .version_minor = PCAP_VERSION_MINOR,
                                      .snaplen = NS_USUAL_SNAPSHOT,
                                      .linktype = (bpf_u_int32)program->link_type};
    FILE *file = fmemopen(&header, sizeof header, "r");
    if (!file)
        ns_out_of_memory();
    char message[PCAP_ERRBUF_SIZE];
    pcap_t *pcap = pcap_fopen_offline(file, message);
    if (!pcap) {
        fclose(file);
        return NS_FAIL(error, "filter '%s': %s", expression, message);
    }
    bool ok = pcap_compile(pcap, &program->code, expression, 1, PCAP_NETMASK_UNKNOWN) == 0 ||
              NS_FAIL(error, "filter '%s' on link type %d: %s", expression, program->link_type,
                      pcap_geterr(pcap));
    pcap_close(pcap);
    return ok;
}

bool ns_filter_apply(ns_filter *filter, const ns_frame *frame, bool *passes, ns_error *error) {
    size_t i = 0;
    while (i < filter->programs.count && filter->programs.at[i].link_type != frame->link_type)
        i++;
    if (i == filter->programs.count) {
        struct ns_filter_program program = {.link_type = frame->link_type};
        if (!compile(filter->expression, &program, error))
            return false;
        NS_PUSH(filter->programs, program);
    }
    struct pcap_pkthdr header = {.caplen = frame->length, .len = frame->wire_length};
    *passes = pcap_offline_filter(&filter->programs.at[i].code, &header, frame->bytes) != 0;
    return true;
}

void ns_filter_free(ns_filter *filter) {
    for (size_t i = 0; i < filter->programs.count; i++)
        pcap_freecode(&filter->programs.at[i].code);
    free(filter->programs.at);
}
