#include "nfasieve/nfa_file.h"

#include <string.h>

#include "nfasieve/reduce.h"
#include "support/automata.h"
#include "support/unit.h"

static char *text_of(const ns_nfa *nfa, ns_nfa_format format) {
    char *text;
    size_t length;
    ns_error error;
    FILE *out = open_memstream(&text, &length);
    ck_assert(ns_nfa_write_as(nfa, format, out, &error));
    fclose(out);
    return text;
}

static void expect_same_language(const ns_nfa *nfa, const char *text) {
    ns_nfa *read = nfa_from_text(text);
    uint8_t word[4];
    for (size_t length = 0; next_word(word, &length, sizeof word);)
        if (!naive_match(nfa, word, length) != !naive_match(read, word, length))
            ck_abort_msg("%.*s differs in\n%s", (int)length, word, text);
    ns_nfa_free(read);
}

static void drop_comments(char *text) {
    char *out = text;
    for (const char *line = text; *line;) {
        size_t length = strcspn(line, "\n") + 1;
        bool comment = *line == '%';
        memmove(out, line, length);
        out += comment ? 0 : length;
        line += length;
    }
    *out = '\0';
}

START_TEST(every_format_keeps_the_language) {
    ns_random random = {4};
    for (int round = 0; round < 120; round++) {
        ns_nfa *nfa = random_nfa(&random, 8);
        if (round % 10 == 0) {
            nfa->accepts.count = 0;
            ns_nfa_finish(nfa);
        }
        if (round % 4 == 0)
            ns_nfa_replace(&nfa, ns_nfa_trim(nfa));
        for (int format = NS_FORMAT_BA; format <= NS_FORMAT_MATA; format++) {
            char *text = text_of(nfa, (ns_nfa_format)format);
            expect_same_language(nfa, text);
            if (format == NS_FORMAT_BA) {
                drop_comments(text); /* as RABIT sees it */
                expect_same_language(nfa, text);
            }
            free(text);
        }
        ns_nfa_free(nfa);
    }
}
END_TEST

START_TEST(ba_keeps_everything_and_shows_any_cut) {
    ns_random random = {5};
    for (int round = 0; round < 20; round++) {
        ns_nfa *nfa = random_nfa(&random, 8);
        ns_nfa_add_accept(nfa, 1, ns_nfa_add_rule(nfa, "my rules.txt:7%41\xe9", "/a,b->c/"));
        ns_nfa_finish(nfa);
        nfa->header = NS_HEADER_PORTS;
        nfa->software_rules = 3;
        nfa->sample = (ns_label){UINT64_MAX, UINT64_MAX};
        nfa->labels = NS_NEW(ns_label, nfa->state_count);
        nfa->labels[1] = (ns_label){ns_random_next(&random), ns_random_next(&random)};
        char *text = text_of(nfa, NS_FORMAT_BA);
        ns_nfa *read = nfa_from_text(text);
        char *again = text_of(read, NS_FORMAT_BA);
        ck_assert_str_eq(again, text);
        ck_assert_str_eq(read->rules.at[read->rules.count - 1].id, "my rules.txt:7%41\xe9");
        ck_assert_mem_eq(read->labels, nfa->labels, nfa->state_count * sizeof(ns_label));
        ns_error error;
        for (size_t length = 0; length + 1 < strlen(text); length++)
            if (ns_nfa_parse("cut", text, length, &error))
                ck_abort_msg("read after %zu bytes of\n%s", length, text);
        free(again);
        free(text);
        ns_nfa_free(read);
        ns_nfa_free(nfa);
    }
}
END_TEST

START_TEST(rabit_defaults_apply) {
    ns_nfa *nfa = nfa_from_text("a,[5]->[1 2][3]\nb,[1 2][3]->[5]\n");
    ck_assert_str_eq(nfa->state_names[nfa->initial.at[0]], "5");
    ck_assert_uint_eq(nfa->accepts.count, 2);
    ck_assert_str_eq(nfa->rules.at[1].id, "[1 2][3]");
    ck_assert_uint_eq(nfa->alphabet.count, 2);
    ns_nfa_free(nfa);

    nfa = nfa_from_text("q0\nq1\na,q0->q2\nb,q1->q2\nq2\n");
    ck_assert_uint_eq(nfa->initial.count, 2);
    ck_assert_uint_eq(nfa->accepts.count, 1);
    ns_nfa_free(nfa);
}
END_TEST

START_TEST(an_alphabet_may_have_thousands_of_symbols) {
    char *text;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    fputs("@NFA-explicit\n%Initial q\n%Final x \\\n y\n", out);
    for (int symbol = 0; symbol < 1000; symbol++)
        fprintf(out, "q %d a\nq %d \"b\"\na %d x\nb %d y\n", symbol, symbol, symbol, symbol / 2);
    fclose(out);
    ns_nfa *nfa = nfa_from_text(text);
    ns_nfa_replace(&nfa, ns_forget_rules(nfa));
    ns_nfa_replace(&nfa, ns_simred(nfa, NS_ACCEPT_WHOLE_WORD));
    ck_assert_uint_eq(nfa->state_count, 3);
    unsigned transitions = 0;
    for (size_t e = 0; e < nfa->edges.count; e++)
        transitions += ns_byteset_count(nfa->sets.at[nfa->edges.at[e].set]);
    ck_assert_uint_eq(transitions, 2000);
    ns_nfa_free(nfa);
    free(text);
}
END_TEST

START_TEST(faults_are_named_with_their_line) {
    static const char *const cases[][2] = {
        {"", "in:1: the input is empty"},
        {"[0]\n0x41,[0]-[1]\n[1]\n", "in:2: expected 'SYMBOL,[FROM]->[TO]'"},
        {"[0]\n\n0x4g,[0]->[1]\n[1]\n", "in:3: bad symbol '0x4g'"},
        {"[0]\n0x42:0x41,[0]->[1]\n[1]\n", "in:2: bad symbol"},
        {"[0]\n0x100,[0]->[1]\n[1]\n", "in:2: bad symbol"},
        {"[0]\n0x41,[0]->[1\n", "in:2: expected"},
        {"% nfasieve 3\n[0]\n", "in:1: this is format version 3"},
        {"% nfasieve 1\n[0]\n0x41,[0]->[1]\n", "in:3: the automaton is cut short"},
        {"% nfasieve 1\n[0]\n0x41,[0]->[1]\n% accept [1] 7\n[1]\n", "in:4: rule '7' has no"},
        {"% nfasieve 1\n% rule 7\n[0]\n0x41,[0]->[1]\n% accept [0] 7\n[1]\n", "in:5: state '0'"},
        {"% nfasieve 1\n[0]\n[0]\n% end\n[1]\n", "in:5: text after"},
        {"% nfasieve 1\n% sample 9 9\n% label [0] 4 4\n% sample 0 9\n", "in:4: a second"},
        {"0\n0 1\n1\n", "in:2: expected 'FROM TO SYMBOL'"},
        {"0\n0 1 0x41\n", "in:2: the automaton is cut short"},
        {"@NFA-bits\n", "in:1: only one @NFA-explicit"},
        {"@NFA\n%Final 1\n0 65 1\n", "in:3: the automaton has no initial state"},
        {"this is not an automaton\n", "in:1: not an automaton"},
    };
    for (size_t i = 0; i < NS_LENGTH(cases); i++) {
        ns_error error;
        ck_assert_ptr_null(ns_nfa_parse("in", cases[i][0], strlen(cases[i][0]), &error));
        ck_assert_msg(strstr(error.message, cases[i][1]), "case %zu: %s", i, error.message);
    }
}
END_TEST

UNIT_TESTS(every_format_keeps_the_language, ba_keeps_everything_and_shows_any_cut,
           rabit_defaults_apply, an_alphabet_may_have_thousands_of_symbols,
           faults_are_named_with_their_line)
