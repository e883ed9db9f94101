/* pcre2-cases TESTINPUT TESTOUTPUT: judges the compiler by the recorded results of PCRE2's own
 * tests. Prints counts as "key<TAB>value", and each fault on stderr. */
#include <string.h>

#include "base/text.h"
#include "base/words.h"
#include "nfasieve/rules.h"
#include "regex/compile.h"
#include "regex/pcre.h"
#include "regex/rewrite.h"
#include "support/automata.h"

enum { EXACT, WIDENED, SPECIAL, REFUSED, SUBJECTS, MATCHES, EXTRA_MATCHES, MISSED, WRONG, COUNTS };
static const char *const names[COUNTS] = {
    "exact_patterns",           "widened_patterns", "special_patterns",
    "refused_patterns",         "subjects",         "matches",
    "extra_matches_of_widened", "missed",           "wrongly_matched"};
static size_t counts[COUNTS], line_number;
static char *input, *output;

/* The output repeats each line of the input, and then gives its results. */
static char *next_line(bool *matched) {
    char *line = strsep(&input, "\n");
    if (!line)
        return NULL;
    line_number++;
    strsep(&output, "\n");
    *matched = output && ns_starts_with(output, " 0:");
    size_t next = input ? strcspn(input, "\n") + 1 : 0;
    while (output && strncmp(output, input ? input : "", next) != 0)
        strsep(&output, "\n");
    return line;
}

static char *load(const char *path) {
    ns_error error;
    size_t length;
    char *bytes = ns_read_file(path, &length, &error);
    if (!bytes || strlen(bytes) != length) {
        fprintf(stderr, "%s\n", bytes ? "a NUL byte" : error.message);
        exit(2);
    }
    return bytes;
}

/* False for a modifier that changes what matches and that rule files cannot give. */
static bool read_modifiers(char *list, unsigned *flags) {
    static const char letters[] = "ismxng";
    static const unsigned bits[] = {NS_PCRE_CASELESS, NS_PCRE_DOTALL,          NS_PCRE_MULTILINE,
                                    NS_PCRE_EXTENDED, NS_PCRE_NO_AUTO_CAPTURE, 0};
    for (const char *word; (word = ns_next_field(&list));) {
        if (ns_is_listed("mark aftertext dupnames", word))
            continue;
        if (word[strspn(word, letters)])
            return false;
        *flags |= strstr(word, "xx") ? NS_PCRE_EXTENDED_MORE : 0;
        for (; *word; word++)
            *flags |= bits[strchr(letters, *word) - letters];
    }
    return true;
}

static unsigned take_digits(char **at, int base, size_t most) {
    bool braced = **at == '{';
    char *digits = ns_copy_span(*at + braced, strnlen(*at + braced, braced ? 8 : most)), *end;
    unsigned value = (unsigned)strtoul(digits, &end, base);
    *at += end - digits + (braced ? 2 : 0);
    free(digits);
    return value;
}

/* False if the subject has modifiers. */
static bool decode_subject(char *at, ns_string *subject) {
    static const char letters[] = "abefnrtv", bytes[] = "\a\b\033\f\n\r\t\v";
    while (*at) {
        char byte = *at++;
        if (byte == '\\' && (!*at || *at == '=' || *at == '['))
            return !*at;
        if (byte == '\\' && *at >= '0' && *at <= '7') {
            byte = (char)take_digits(&at, 8, 3);
        } else if (byte == '\\') {
            byte = *at++;
            if (byte == 'x' || byte == 'o')
                byte = (char)take_digits(&at, byte == 'x' ? 16 : 8, 2);
            else if (strchr(letters, byte))
                byte = bytes[strchr(letters, byte) - letters];
        }
        ns_string_add(subject, &byte, 1);
    }
    return true;
}

static void count_fault(size_t kind, const char *detail) {
    counts[kind]++;
    fprintf(stderr, "line %zu: %s: %s\n", line_number, names[kind], detail);
}

static void judge_subjects(const ns_nfa *nfa, bool exact) {
    bool wanted;
    for (char *line; (line = next_line(&wanted)) && *(line = ns_trim(line));) {
        ns_string subject = {0};
        if (nfa && decode_subject(line, &subject)) {
            bool got = naive_match(nfa, (const uint8_t *)subject.at, subject.count);
            counts[SUBJECTS]++;
            counts[MATCHES] += wanted;
            counts[EXTRA_MATCHES] += got && !wanted && !exact;
            if (got != wanted && (wanted || exact))
                count_fault(wanted ? MISSED : WRONG, line);
        }
        free(subject.at);
    }
}

/* Returns the modifiers. */
static char *read_pattern(char *at, ns_string *pattern) {
    bool ignored;
    ns_string_add(pattern, "", 0);
    while (at && *at != '/') {
        size_t length = *at == '\\' && at[1] ? 2 : 1;
        ns_string_add(pattern, *at ? at : "\n", length);
        at = *at ? at + length : next_line(&ignored);
    }
    return at ? at + 1 : NULL;
}

static void judge_pattern(char *line) {
    ns_string pattern = {0};
    ns_pool pool = {0};
    ns_reasons widened = {0};
    ns_error error;
    ns_nfa *nfa = NULL;
    unsigned flags = 0;
    if (read_modifiers(read_pattern(line + 1, &pattern), &flags)) {
        ns_expr expr = ns_parse_pcre(&pool, pattern.at, pattern.count, flags, &widened, &error);
        if (expr) {
            nfa = ns_compile_expr(&pool,
                                  ns_expr_in_subject(&pool, expr, false, NS_SUBJECT_IS_PAYLOAD),
                                  false, NS_PATTERN_STATES, &widened);
            counts[widened.count ? WIDENED : EXACT]++;
        } else {
            count_fault(REFUSED, error.message);
        }
    } else {
        counts[SPECIAL]++;
    }
    judge_subjects(nfa, widened.count == 0);
    ns_nfa_free(nfa);
    ns_reasons_free(&widened);
    ns_pool_free(&pool);
    free(pattern.at);
}

int main(int argc, char **argv) {
    if (argc != 3)
        return 2;
    char *files[] = {input = load(argv[1]), output = load(argv[2])};
    bool ignored;
    for (char *line; (line = next_line(&ignored));)
        if (*line == '/')
            judge_pattern(line);
    for (size_t i = 0; i < COUNTS; i++)
        printf("%s\t%zu\n", names[i], counts[i]);
    free(files[0]);
    free(files[1]);
    return counts[REFUSED] + counts[MISSED] + counts[WRONG] > 0;
}
