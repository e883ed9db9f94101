#include <string.h>

#include "support/automata.h"
#include "support/compiled_rules.h"
#include "support/unit.h"

/* `wanted` has "id@line=source" for each rule, with a ! if it is invalid. */
static void expect_rules(const char *text, const char *wanted) {
    compiled_rules rules = compile_rules(text, NULL, (ns_rule_options){0});
    char got[1000] = "";
    for (size_t i = 0; i < ns_rule_set_count(rules.set); i++) {
        const ns_rule_account *rule = ns_rule_set_account(rules.set, i);
        bool invalid = rule->fate == NS_FATE_INVALID;
        snprintf(got + strlen(got), 100, " %s@%zu%s%s", rule->id, rule->line, invalid ? "!" : "=",
                 invalid ? "" : rule->source);
    }
    ck_assert_str_eq(got + 1, wanted);
    free_rules(&rules);
}

START_TEST(lines_of_a_pattern_list) {
    expect_rules("# note\r\n\r\n  /a/i \r\nx-1:/b/\n7 : /c/\nf:9:/d/",
                 "3@3=/a/i x-1@4=/b/ 7@5=/c/ f:9@6=/d/");
    expect_rules("/a/si#5,A\n/a/b/ # see x/y\n/a/#b/i\n/[/i#]/\n/a\\/b/#n",
                 "1@1=/a/si 2@2=/a/b/ 3@3=/a/#b/i 4@4=/[/i#]/ 5@5=/a\\/b/");
    expect_rules("/a/q\n/a\nabc\n/a/ b\n/*a/\nalert:/a/", "1@1! 2@2! 3@3! 4@4! 5@5! alert@6=/a/");
    expect_rules("2:/a/\n/b/\n2:/c/", "2@1=/a/ 2~2@2=/b/ 2~3@3=/c/");
}
END_TEST

#define HEADER "alert tcp any any -> any any "

START_TEST(lines_of_a_rule_file) {
    expect_rules("#" HEADER "(sid:1;)\n" HEADER
                 "(msg:\"a # (b)\"; \\\n  content:\"x\"; sid:2;) # note\n",
                 "2@2=a # (b)");
    expect_rules("/* off\n" HEADER "(sid:1;)\n*/\n" HEADER
                 "\n(\n msg:\"a\"; # note\n# sid:7;\n /* x */ sid:2;\n)\n",
                 "2@4=a");
    expect_rules(HEADER "(msg:\"a\"; sid:1;\n" HEADER "(msg:\"b\"; sid:2;)\ninclude more.rules\n",
                 "1@1! 2@2=b 3@3!");
    expect_rules("alert\u00a0http (msg:\"\u00a0\";\u00a0sid:2;)", "2@1=\u00a0");
    expect_rules("portvar P 1\nmine udp any $P -> any any (msg:\"a \"b\" c\"; content:\"x\")\n/b/",
                 "2@2=a \"b\" c 3@3=/b/");
}
END_TEST

static bool l7_matches(const char *lines, const char *payload, size_t length) {
    char *text = ns_format("# comment\nname\n\n%s\n", lines);
    compiled_rules rules = compile_rules(text, NULL, (ns_rule_options){0});
    ck_assert_str_eq(rules.first->id, "name");
    ck_assert_msg(rules.first->fate <= NS_FATE_WIDENED, "%s: %s", lines, rules.first->reason);
    bool found = naive_match(rules.nfa, (const uint8_t *)payload, length);
    free_rules(&rules);
    free(text);
    return found;
}

#define L7(lines, payload) l7_matches(lines, payload, sizeof(payload) - 1)

START_TEST(l7_filter_conventions) {
    ck_assert(L7("^aB.c$", "\0A\0\0b\nC\0") && !L7("^ab.c$", "ab\0c") && !L7("^abc$", "abc\n"));
    ck_assert(L7("^a\\x2bb", "aaab") && L7("^a\\+b", "a+b"));
    ck_assert(L7("^x[\\d]", "x\\") && !L7("^x[\\d]", "x1"));
    ck_assert(L7("^xa{2}", "xaa") && L7("^xa{2}", "xa{2}") && !L7("^xa{2}", "xa"));
    ck_assert(L7("^x[^\\x01-\\x60]", "xA") && !L7("^x[^\\x01-\\x60]", "x1"));
    ck_assert(L7("one\nuserspace pattern=two", "one") && L7("one\nuserspace pattern=two", "two"));
    ck_assert(L7("one  ", "one"));
    expect_rules("name\na(b\n", "name@2!");
    expect_rules("name\na*+b\n", "name@2!");
}
END_TEST

UNIT_TESTS(lines_of_a_pattern_list, lines_of_a_rule_file, l7_filter_conventions)
