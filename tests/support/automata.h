/* Random automata and the naive matcher that the fast code is judged by. */
#ifndef NS_TESTS_AUTOMATA_H
#define NS_TESTS_AUTOMATA_H

#include "base/random.h"
#include "nfasieve/nfa.h"

/* Random automata tell apart only these letters and "any other byte", for which z stands. */
#define TEST_LETTERS "abcz"

/* Up to `max_states` states and three rules, with loops, eop edges and several initial states. */
ns_nfa *random_nfa(ns_random *random, uint32_t max_states);
void random_word(ns_random *random, uint8_t *word, size_t length);

/* Sets reached[s] for each state that some prefix of word + eop reaches, and clears the others. */
void naive_reach(const ns_nfa *nfa, const uint8_t *word, size_t length, bool *reached);
/* Bit r is set when rule r matches; for automata of up to 64 rules. */
uint64_t naive_match(const ns_nfa *nfa, const uint8_t *word, size_t length);

/* Parses an automaton in any format, or fails the test. */
ns_nfa *nfa_from_text(const char *text);

/* Steps `word` through all words of TEST_LETTERS, shortest first, starting from *length == 0. False
 * after the last one of `max_length` letters. */
bool next_word(uint8_t *word, size_t *length, size_t max_length);

#endif
