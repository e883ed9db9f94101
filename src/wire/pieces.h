/* A match that may reach the wire in pieces is known by one of them: the piece that holds a chosen
 * byte of it, the pivot. Whatever the number and order of the pieces, one holds that byte, and has
 * on each side of it as much of the match as it has room for. The pivot is put where ordinary
 * traffic looks least like that.
 *
 * The caller frees the results. */
#ifndef NS_WIRE_PIECES_H
#define NS_WIRE_PIECES_H

#include "nfasieve/nfa.h"

/* Matches a segment of every way to cut up a stream that `nfa` matches from the start of a segment.
 * `odds` gets the chance that an ordinary segment matches. */
ns_nfa *ns_in_segments(const ns_nfa *nfa, double *odds);

/* For a text of header lines, which an IDS may have made by leaving lines out and by joining the
 * values of repeated ones with commas. Matches from any byte ahead of the lines as they were. */
ns_nfa *ns_in_lines(const ns_nfa *text);

#endif
