#include <string.h>

#include "nfasieve/rules.h"
#include "support/unit.h"

static void expect_refusal(const char *name, const char *text, const char *message) {
    ns_rule_set *set = ns_rule_set_new();
    ns_error error;
    ck_assert_msg(!ns_rule_set_parse_variables(set, name, text, strlen(text), &error), "%s", text);
    ck_assert_msg(strstr(error.message, message), "%s: %s", text, error.message);
    ns_rule_set_free(set);
}

START_TEST(errors_name_their_line) {
    expect_refusal("a.lua", "A = {\n1,\n2 3}", "a.lua:3: '}' expected");
    expect_refusal("a", "\n--[[\nA = 1", "a:4: unfinished long comment");
    expect_refusal("a", "A = 1\nerror('no')", "a:2: no");
    expect_refusal("a", "A = 1\ninclude 'b.lua'", "a:2: cannot include 'b.lua'");
    expect_refusal("a", "%YAML 1.1\n---\nvars: a: b", "a:3: not valid YAML");
    expect_refusal("a", "vars:\n port-groups:\n  A: *b", "a:3: write the value");
    expect_refusal("a", "A: 1\ninclude: [b.yaml]", "a:2: cannot include 'b.yaml'");
}
END_TEST

START_TEST(lua_has_no_way_out) {
    static const char *const absent[] = {
        "os.execute",   "os.remove",     "os.time",   "io.popen",
        "io.lines",     "load",          "loadfile",  "loadstring",
        "setmetatable", "getmetatable",  "pcall",     "debug",
        "coroutine",    "string.dump",   "('').dump", "package.loadlib",
        "_G.load",      "math.random",   "ffi",       "os.getenv'PATH'",
        "io.open'.'",   "collectgarbage"};
    for (size_t i = 0; i < NS_LENGTH(absent); i++) {
        char *text = ns_format("error(type((%s)))", absent[i]);
        expect_refusal("a", text, "a:1: nil");
        free(text);
    }
    expect_refusal("a", "require 'ffi'", "cannot load the module");
}
END_TEST

START_TEST(lua_stops_after_a_fixed_amount_of_work) {
    static const char *const endless[] = {
        "while true do end",
        "A = (''):rep(1 << 60)",
        "A = ('a'):rep(99):find(('a*'):rep(30) .. 'b')",
        "A = ('a'):rep(99):match(('a?'):rep(99) .. 'b')",
        "local a, b = ('a'):rep(1 << 22), ('a'):rep(1 << 22) while a == b do end",
        "local t = {} for i = 1, 1e9 do table.insert(t, 1, i) end",
    };
    for (size_t i = 0; i < NS_LENGTH(endless); i++)
        expect_refusal("a", endless[i], "a:1: the configuration takes more steps than the limit");
    expect_refusal("a", "A = 'a' while true do A = A .. A end", "more memory than the limit");
    expect_refusal("a", "function f() return 1 + f() end f()", "a:");
}
END_TEST

START_TEST(variables_cannot_multiply_without_bound) {
    char text[4000] = "portvar P0 80\n";
    for (int i = 1; i < 30; i++)
        sprintf(text + strlen(text), "portvar P%d [$P%d,$P%d,!$P0,$P%d]\n", i, i - 1, i - 1, i - 1);
    sprintf(text + strlen(text), "alert tcp any any -> any [$P29,1] (content:\"abc\";)");
    ns_rule_set *set = ns_rule_set_new();
    ns_error error;
    ck_assert(ns_rule_set_parse(set, "a", text, strlen(text), &error));
    ns_nfa *nfa = ns_rule_set_compile(set, &(ns_rule_options){.ports = true}, &error);
    ck_assert_int_eq(ns_rule_set_account(set, 0)->fate, NS_FATE_EXACT);
    ns_nfa_free(nfa);
    ns_rule_set_free(set);
}
END_TEST

UNIT_TESTS(errors_name_their_line, lua_has_no_way_out, lua_stops_after_a_fixed_amount_of_work,
           variables_cannot_multiply_without_bound)
