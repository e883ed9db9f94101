/* Work is counted, not timed, so that a configuration fails or succeeds alike on every machine. */
#include "config/lua_sandbox.h"

#include <lua5.4/lauxlib.h>
#include <lua5.4/lualib.h>
#include <math.h>
#include <string.h>

#include "nfasieve/memory.h"

enum { MAX_BYTES = 64 << 20, INSTRUCTIONS_PER_COUNT = 100, STEPS_PER_INSTRUCTION = 100 };
#define MAX_WORK 2e9

static ns_lua_meter *meter_of(lua_State *lua) {
    void *meter;
    lua_getallocf(lua, &meter);
    return meter;
}

static void *allocate(void *context, void *block, size_t old_size, size_t size) {
    ns_lua_meter *meter = context;
    old_size = block ? old_size : 0;
    if (size == 0) {
        meter->bytes -= old_size;
        free(block);
        return NULL;
    }
    if (size > old_size && size - old_size > MAX_BYTES - meter->bytes) {
        meter->work += MAX_BYTES; /* Lua now collects all garbage, and asks again */
        return NULL;
    }
    void *moved = realloc(block, size);
    if (!moved)
        ns_out_of_memory();
    meter->bytes += size - old_size;
    meter->largest_block = NS_MAX(meter->largest_block, size);
    meter->work += 4 * (double)size;
    return moved;
}

/* `level` is that of the Lua function to blame. */
static void charge(lua_State *lua, int level, double steps) {
    if ((meter_of(lua)->work += steps) <= MAX_WORK)
        return;
    luaL_where(lua, level);
    lua_pushliteral(lua, "the configuration takes more steps than the limit");
    lua_concat(lua, 2);
    lua_error(lua);
}

/* One instruction may compare the longest strings, or search the largest table. */
static void count_instructions(lua_State *lua, lua_Debug *where) {
    (void)where;
    double dearest = STEPS_PER_INSTRUCTION + (double)meter_of(lua)->largest_block / 16;
    charge(lua, 0, INSTRUCTIONS_PER_COUNT * dearest);
}

lua_State *ns_lua_new(ns_lua_meter *meter) {
    lua_State *lua = lua_newstate(allocate, meter);
    if (!lua)
        ns_out_of_memory();
    lua_sethook(lua, count_instructions, LUA_MASKCOUNT, INSTRUCTIONS_PER_COUNT);
    return lua;
}

/* No instruction is counted inside the library, so a call that could run long pays ahead for its
 * worst case. */
static int call_after_paying(lua_State *lua, double steps) {
    charge(lua, 1, steps);
    lua_pushvalue(lua, lua_upvalueindex(1));
    lua_insert(lua, 1);
    lua_call(lua, lua_gettop(lua) - 1, LUA_MULTRET);
    return lua_gettop(lua);
}

/* Each repeat in a pattern may try every length, from every start. */
static int call_with_pattern(lua_State *lua) {
    size_t length, pattern_length;
    luaL_checklstring(lua, 1, &length);
    const char *pattern = luaL_checklstring(lua, 2, &pattern_length);
    double tries = (double)length + 1, steps = tries * ((double)pattern_length + 1);
    bool repeats = false;
    for (size_t i = 0; i < pattern_length && steps <= MAX_WORK; i++) {
        bool escaped = pattern[i] == '%', last = i + 1 == pattern_length;
        i += escaped;
        /* A repeat that ends the pattern is never tried twice. */
        if (pattern[i] && !last && strchr(escaped ? "b123456789" : "*+-", pattern[i])) {
            steps *=
                repeats || *pattern != '^' || lua_toboolean(lua, lua_upvalueindex(2)) ? tries : 1;
            repeats = true;
        } else if (pattern[i] == '?' && !escaped) {
            steps *= 2;
        }
    }
    double replacement = lua_type(lua, 3) == LUA_TSTRING ? (double)lua_rawlen(lua, 3) : 0;
    return call_after_paying(lua, steps + tries * (replacement + STEPS_PER_INSTRUCTION));
}

static int call_with_count(lua_State *lua) {
    return call_after_paying(lua, 10 * fmax(0, (double)luaL_checkinteger(lua, 2)));
}

/* The length of a table with gaps can be far above its size. */
static int call_with_list(lua_State *lua) {
    bool appends = lua_gettop(lua) == 2 && lua_toboolean(lua, lua_upvalueindex(2));
    return call_after_paying(lua, appends ? 0 : STEPS_PER_INSTRUCTION * (double)lua_rawlen(lua, 1));
}

static int call_to_sort(lua_State *lua) {
    double length = (double)lua_rawlen(lua, 1);
    return call_after_paying(lua,
                             length * length * (10 + (double)meter_of(lua)->largest_block / 256));
}

/* Left out are all that loads code or catches errors, and metatables, whose finalisers run
 * uncounted. */
static const struct {
    const char *library, *name;
    lua_CFunction toll;
    bool flag; /* for the toll: the pattern's ^ is no anchor; the function appends */
} allowed[] = {
    {LUA_GNAME, .name = "assert"},
    {LUA_GNAME, .name = "error"},
    {LUA_GNAME, .name = "ipairs"},
    {LUA_GNAME, .name = "next"},
    {LUA_GNAME, .name = "pairs"},
    {LUA_GNAME, .name = "select"},
    {LUA_GNAME, .name = "tonumber"},
    {LUA_GNAME, .name = "tostring"},
    {LUA_GNAME, .name = "type"},
    {"math", .name = "abs"},
    {"math", .name = "ceil"},
    {"math", .name = "floor"},
    {"math", .name = "max"},
    {"math", .name = "min"},
    {"string", .name = "byte"},
    {"string", .name = "char"},
    {"string", .name = "format"},
    {"string", .name = "len"},
    {"string", .name = "lower"},
    {"string", .name = "reverse"},
    {"string", .name = "sub"},
    {"string", .name = "upper"},
    {"string", "rep", .toll = call_with_count},
    {"string", "find", .toll = call_with_pattern},
    {"string", "match", .toll = call_with_pattern},
    {"string", "gsub", .toll = call_with_pattern},
    {"string", "gmatch", call_with_pattern, true},
    {"table", "concat", .toll = call_with_list},
    {"table", "remove", .toll = call_with_list},
    {"table", "insert", call_with_list, true},
    {"table", "sort", .toll = call_to_sort},
};

static void add_functions(lua_State *lua, const char *library, lua_CFunction open) {
    lua_pushcfunction(lua, open);
    lua_call(lua, 0, 1);
    for (size_t i = 0; i < NS_LENGTH(allowed); i++) {
        if (strcmp(allowed[i].library, library) != 0)
            continue;
        lua_getfield(lua, -1, allowed[i].name);
        if (allowed[i].toll) {
            lua_pushboolean(lua, allowed[i].flag);
            lua_pushcclosure(lua, allowed[i].toll, 2);
        }
        lua_setfield(lua, -3, allowed[i].name);
    }
    lua_pop(lua, 1);
}

void ns_lua_add_library(lua_State *lua) {
    static const luaL_Reg libraries[] = {
        {"math", luaopen_math}, {"table", luaopen_table}, {"string", luaopen_string}};
    add_functions(lua, LUA_GNAME, luaopen_base);
    for (size_t i = 0; i < NS_LENGTH(libraries); i++) {
        lua_newtable(lua);
        add_functions(lua, libraries[i].name, libraries[i].func);
        lua_setfield(lua, -2, libraries[i].name);
    }
    /* Methods, as in text:find(), must come from our table too. */
    lua_pushliteral(lua, "");
    lua_getmetatable(lua, -1);
    lua_getfield(lua, -3, "string");
    lua_setfield(lua, -2, "__index");
    lua_pop(lua, 2);
}
