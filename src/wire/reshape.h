/* From an automaton on a decoded text to one on the bytes that the text came from. All of these
 * take and return automata as regex/single.h has them, and the caller frees the result. Each result
 * matches every spelling of every text that its input matches. */
#ifndef NS_WIRE_RESHAPE_H
#define NS_WIRE_RESHAPE_H

#include "nfasieve/nfa.h"

typedef ns_nfa *ns_respelling(const ns_nfa *text);

/* Copies the states and edges into the unfinished `into`, and returns where the states start. */
ns_state ns_reshape_append(ns_nfa *into, const ns_nfa *part);
/* As ns_single_finish, for an automaton whose final states may have edges. */
ns_nfa *ns_reshape_finish(ns_nfa *draft);
/* Whether it has matched before it reads a byte. */
bool ns_matches_at_once(const ns_nfa *nfa);
/* Whether every match may start anywhere. */
bool ns_is_floating(const ns_nfa *nfa);

/* The text follows bytes that `before` matches as a whole payload, is made of `alphabet`, and is
 * followed by a match of `after`. Without `after`, it may end anywhere. */
ns_nfa *ns_reshape_framed(const ns_nfa *before, const ns_nfa *text, ns_byteset alphabet,
                          const ns_nfa *after);
/* The text ends at the payload's end, or with a line. */
ns_nfa *ns_reshape_ending_with_line(const ns_nfa *text);

ns_nfa *ns_spelt_in_any_case(const ns_nfa *text);
/* Without the dot that the text starts with. */
ns_nfa *ns_spelt_without_dot(const ns_nfa *text);
/* With any white space between its bytes. */
ns_nfa *ns_spelt_with_space(const ns_nfa *text);
/* With %HH for any ASCII byte but a letter, a digit or -._~, with + for a space and \ for /.
 * The other escapes are for a guard to find. */
ns_nfa *ns_spelt_with_escapes(const ns_nfa *text);
/* With the next label's length in place of each dot. */
ns_nfa *ns_spelt_as_labels(const ns_nfa *text);
/* Names between line ends become header lines; in the second, repeated ones may stand between. */
ns_nfa *ns_spelt_with_values(const ns_nfa *text);
ns_nfa *ns_spelt_as_header_lines(const ns_nfa *text);

/* certificate.c */

/* "C=NZ, O=Acme" as the DER of an X.509 name, from its first attribute's object identifier on. */
ns_nfa *ns_spelt_as_der_name(const ns_nfa *text);
/* "0A:FF" as those bytes. */
ns_nfa *ns_spelt_as_bytes(const ns_nfa *text);

#endif
