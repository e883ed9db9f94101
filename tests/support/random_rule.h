/* Random rules over the options that the compiler interprets, in one engine's syntax, on so small
 * an alphabet that chance alone often matches them. An engine may refuse some of them. */
#ifndef NS_TESTS_RANDOM_RULE_H
#define NS_TESTS_RANDOM_RULE_H

#include "nfasieve/rules.h"
#include "support/talk/bytes.h"

typedef enum { ON_UDP, ON_TCP, ON_ICMP, ON_HTTP, ON_DNS } random_carrier;
typedef enum { IN_PAYLOAD, IN_URI, IN_AGENT, IN_HOST, IN_BODY, IN_NAME, PLACES } random_place;

typedef struct {
    random_carrier carrier;
    const char *protocol; /* for the header */
    talk_bytes options;
    NS_VECTOR(const char *) samples[PLACES]; /* of what the options look for; ~ stands for NUL */
} random_rule;

random_rule random_rule_make(ns_dialect engine, ns_random *random);
void random_rule_free(random_rule *rule);
/* A text for one place: mostly the samples in their order, with noise, gaps and repeats. */
talk_bytes random_rule_text(const random_rule *rule, random_place place, ns_random *random);

#endif
