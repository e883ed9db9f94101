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
                 "1@2=" HEADER "(sid:1;) 2@4=a");
    expect_rules(HEADER "(sid:1; msg:\"a\n" HEADER "(msg:\"b\"; sid:2;)\ninclude more.rules\n",
                 "1@1! 2@2=b 3@3!");
    expect_rules("alert\u00a0http (msg:\"\u00a0\";\u00a0sid:2;)", "2@1=\u00a0");
    expect_rules("portvar P 1\nmine udp any $P -> any any (msg:\"a \"b\" c\"; content:\"x\")\n/b/",
                 "2@2=a \"b\" c 3@3=/b/");
}
END_TEST

START_TEST(where_a_rule_ends) {
    expect_rules(HEADER "(msg:\"a\"; sid:1) " HEADER "(sid:2; msg:\"b\")" HEADER
                        "(msg:\"c\"; sid:3;)",
                 "1@1=a 2@1=b 3@1=c");
    expect_rules(HEADER "(msg:\"a\"; sid:1; \\\n\n" HEADER "(msg:\"b\"; sid:2;) )\n",
                 "1@1=a 2@3=b");
    expect_rules(HEADER "(reference:url,x/a_(b)#c; metadata:a #b; msg:\"a\"; sid:1;) # (sid:2;)",
                 "1@1=a");
    expect_rules(HEADER "(msg:\"a\") #b\"; sid:1;)", "1@1=a\") #b");
    expect_rules("alert /* 1 */ tcp # 2\n any -> any ( /* pcre:\"/a*/\"; */ msg /* 3 */ : # 4 (5)\n"
                 "\"a\" # 6\n; sid: /* 7\n */ 1 # 8\n)",
                 "1@1=a");
    expect_rules("accept:hook http1:request_line any any -> any any (msg:\"a\"; sid:1;)", "1@1=a");
    expect_rules("alert tcp any 1 -> any (msg:\"a\";)\nalert tcp any -> any 2 (msg:\"b\";)\n"
                 "alert tcp any 1 2 -> any (msg:\"c\";)\nalert tcp any -> any 1 2 (msg:\"d\";)",
                 "1@1=a 2@2=b 3@3! 4@4!");
}
END_TEST

START_TEST(what_snort_conf_holds_beside_rules) {
    expect_rules("; note\nconfig a: b\npreprocessor x: \\\n # c\n y \\\n z\nruletype mine\n{\n "
                 "type alert\n}\n" HEADER "(msg:\"a\"; sid:1;)\nnonsense\n",
                 "1@11=a 12@12!");
}
END_TEST

START_TEST(only_snort3_knows_block_comments) {
    const char *text = "#begin\nlog what (/* we) like\n" HEADER "(content:\"abc\"; sid:1;)\n" HEADER
                       "(content:\"|x|\"; sid:2;)\n#END\n" HEADER "(content:\"abc\"; sid:3;)\n";
    for (int snort3 = 0; snort3 < 2; snort3++) {
        compiled_rules rules = compile_rules(
            text, NULL, (ns_rule_options){.dialect = snort3 ? NS_DIALECT_SNORT3 : NS_DIALECT_ANY});
        ck_assert_uint_eq(ns_rule_set_count(rules.set), 3);
        ck_assert_int_eq(rules.first->fate, snort3 ? NS_FATE_DISABLED : NS_FATE_WIDENED);
        ck_assert_int_eq(ns_rule_set_account(rules.set, 1)->fate, NS_FATE_DISABLED);
        ck_assert_int_eq(ns_rule_set_account(rules.set, 2)->fate, NS_FATE_EXACT);
        free_rules(&rules);
    }
    compiled_rules rules = compile_rules("/* old:\n" HEADER "(content:\"abc\"; sid:1;)\n*/\n" HEADER
                                         "(content:\"abc\", nocase; sid:2;)",
                                         NULL, (ns_rule_options){0});
    ck_assert_int_eq(rules.first->fate, NS_FATE_DISABLED);
    free_rules(&rules);
    expect_rules("#beginning\n" HEADER "(msg:\"a\"; sid:1;)\nnonsense\n", "1@2=a 3@3!");
}
END_TEST

/* `wanted` has a 1 for each payload that must match. */
static void expect_matches(const char *options, ns_dialect dialect, const char *wanted) {
    static const char *const payloads[] = {"abcd", "ab cd", "ab  cd", "ab\n cd", "ab\r cd", "ABCD"};
    char *text = ns_format(HEADER "(%s sid:1;)", options), got[NS_LENGTH(payloads) + 1] = "";
    compiled_rules rules = compile_rules(text, NULL, (ns_rule_options){.dialect = dialect});
    for (size_t i = 0; i < NS_LENGTH(payloads); i++)
        got[i] =
            naive_match(rules.nfa, (const uint8_t *)payloads[i], strlen(payloads[i])) ? '1' : '0';
    ck_assert_msg(strcmp(got, wanted) == 0, "%s gives %s", options, got);
    free_rules(&rules);
    free(text);
}

START_TEST(each_engine_continues_a_string_in_its_way) {
    expect_matches("content:\"ab\\\n cd\";", NS_DIALECT_ANY, "111110");
    expect_matches("pcre:\"/ab\\\n cd/\";", NS_DIALECT_ANY, "111110");
    expect_matches("content:\"ab\\\n cd\";", NS_DIALECT_SNORT2, "100000");
    expect_matches("content:\"ab\\\n cd\";", NS_DIALECT_SURICATA, "011000");
    expect_matches("content:\"ab\\\n cd\";", NS_DIALECT_SNORT3, "000110");
    expect_matches("content:\"ab\n cd\";", NS_DIALECT_ANY, "010000");
    expect_matches("content:\"|61 62 \\\n 63|d\";", NS_DIALECT_ANY, "100000");
    expect_matches("content:\"abcd\", # note\n /* more */ nocase;", NS_DIALECT_ANY, "100001");
    expect_matches("content:\"abcd\"; reference:url,a(b)#c; nocase;", NS_DIALECT_ANY, "100001");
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

UNIT_TESTS(lines_of_a_pattern_list, lines_of_a_rule_file, where_a_rule_ends,
           what_snort_conf_holds_beside_rules, only_snort3_knows_block_comments,
           each_engine_continues_a_string_in_its_way, l7_filter_conventions)
