/* Runs snort.lua, and takes the variables that Snort would. */
#include <lua5.4/lauxlib.h>
#include <string.h>

#include "config/lua_sandbox.h"
#include "config/settings.h"

/* Tables in Lua's registry. A chunk's environment is an empty table in front of the globals, so
 * that we see each assignment and can say where a value comes from. */
#define ENVIRONMENT "environment"
#define GLOBALS "globals"
#define FILES "files"
#define LINES "lines"

typedef struct {
    ns_settings *settings;
    const ns_text *text;
    const ns_name_list *assumed; /* globals that some file must set which we were not given */
    const char *running;         /* the name of the file */
    unsigned depth;
    ns_error cause;
} run;

static run *run_of(lua_State *lua) {
    return *(run **)lua_getextraspace(lua);
}

static bool load_chunk(lua_State *lua, const ns_text *text) {
    /* Lua cuts a long name in its messages, so we put the name in ourselves. */
    return luaL_loadbufferx(lua, text->bytes, text->length, "=", "t") == LUA_OK;
}

/* Lua's message reads ":LINE: cause" if it knows the line. */
static bool fail(lua_State *lua, const char *file, ns_error *error) {
    const char *message = lua_type(lua, -1) == LUA_TSTRING ? lua_tostring(lua, -1) : "an error";
    if (strcmp(message, "not enough memory") == 0)
        message = "the configuration needs more memory than the limit of 64 MiB";
    return NS_FAIL(error, "%.500s%s%s", file, *message == ':' ? "" : ": ", message);
}

bool ns_is_lua(const ns_text *text, ns_error *error) {
    ns_lua_meter meter = {0};
    lua_State *lua = ns_lua_new(&meter);
    bool ok = load_chunk(lua, text) || fail(lua, text->name, error);
    lua_close(lua);
    return ok;
}

static int callers_line(lua_State *lua) {
    lua_Debug where;
    return lua_getstack(lua, 1, &where) && lua_getinfo(lua, "l", &where) ? where.currentline : 0;
}

static void call_chunk(lua_State *lua, const char *name) {
    run *in = run_of(lua);
    const char *includer = in->running;
    lua_getfield(lua, LUA_REGISTRYINDEX, ENVIRONMENT);
    lua_setupvalue(lua, -2, 1);
    in->running = name;
    in->depth++;
    lua_call(lua, 0, 0);
    in->depth--;
    in->running = includer;
}

static int include(lua_State *lua) {
    run *in = run_of(lua);
    const char *name = luaL_checkstring(lua, 1);
    if (in->depth > NS_MAX_INCLUDE_DEPTH)
        return luaL_error(lua, "includes nest deeper than the limit of %d", NS_MAX_INCLUDE_DEPTH);
    char *path = ns_settings_find(in->settings, in->running, name, &in->cause);
    if (!path && strcmp(basename(name), "snort_defaults.lua") == 0) {
        ns_remark(in->settings->set, in->running, (size_t)callers_line(lua), "%s",
                  in->cause.message);
        return 0;
    }
    ns_text text;
    bool ok = path && ns_settings_load(in->settings, path, &text, &in->cause);
    free(path);
    if (!ok)
        return luaL_error(lua, "%s", in->cause.message);
    ok = load_chunk(lua, &text);
    ns_text_free(&text);
    if (!ok) {
        in->running = text.name;
        return lua_error(lua);
    }
    call_chunk(lua, text.name);
    return 0;
}

static int do_nothing(lua_State *lua) {
    (void)lua;
    return 0;
}

static int return_zero(lua_State *lua) {
    lua_pushinteger(lua, 0);
    return 1;
}

/* For os.getenv and io.open. */
static int find_nothing(lua_State *lua) {
    const run *in = run_of(lua);
    ns_remark(in->settings->set, in->running, (size_t)callers_line(lua),
              "'%.60s' is taken to be absent, since a configuration may not read the system",
              luaL_checkstring(lua, 1));
    lua_pushnil(lua);
    return 1;
}

static int require(lua_State *lua) {
    const char *name = luaL_checkstring(lua, 1);
    /* Early releases of Snort 3 began with this one. */
    return strcmp(name, "snort_config") == 0
               ? 0
               : luaL_error(lua, "cannot load the module '%s'; only include reads other files",
                            name);
}

static void set_in(lua_State *lua, const char *table, int key) {
    lua_getfield(lua, LUA_REGISTRYINDEX, table);
    lua_pushvalue(lua, key);
    lua_rotate(lua, -3, -1);
    lua_rawset(lua, -3);
    lua_pop(lua, 1);
}

static int set_global(lua_State *lua) {
    lua_pushstring(lua, run_of(lua)->running);
    set_in(lua, FILES, 2);
    lua_pushinteger(lua, callers_line(lua));
    set_in(lua, LINES, 2);
    lua_pushvalue(lua, 3);
    set_in(lua, GLOBALS, 2);
    return 0;
}

static void add_table(lua_State *lua, const char *name, const char *function, lua_CFunction body) {
    lua_newtable(lua);
    lua_pushcfunction(lua, body);
    lua_setfield(lua, -2, function);
    lua_setfield(lua, -2, name);
}

static void add_metatable(lua_State *lua) {
    lua_newtable(lua);
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, GLOBALS);
    lua_setfield(lua, -2, "__index");
    lua_pushcfunction(lua, set_global);
    lua_setfield(lua, -2, "__newindex");
    lua_setmetatable(lua, -2);
}

/* Leaves the table of globals on the stack. */
static void make_globals(lua_State *lua) {
    static const luaL_Reg functions[] = {{"include", include},
                                         {"dofile", include},
                                         {"require", require},
                                         {"print", do_nothing},
                                         {"snort_whitelist_append", do_nothing},
                                         {"snort_whitelist_add_prefix", do_nothing},
                                         {"get_module_version", return_zero},
                                         {NULL, NULL}};
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, FILES);
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, LINES);
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, ENVIRONMENT);
    add_metatable(lua);
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, GLOBALS);
    lua_pushvalue(lua, -2);
    lua_setfield(lua, -2, LUA_GNAME);
    ns_lua_add_library(lua);
    luaL_setfuncs(lua, functions, 0);
    add_table(lua, "os", "getenv", find_nothing);
    add_table(lua, "io", "open", find_nothing);
}

/* Runs the code on top of the stack without counting its assignments as the user's. */
static void preset(lua_State *lua) {
    if (luaL_loadstring(lua, lua_tostring(lua, -1)) != LUA_OK)
        lua_error(lua);
    lua_getfield(lua, LUA_REGISTRYINDEX, GLOBALS);
    lua_setupvalue(lua, -2, 1);
    lua_call(lua, 0, 0);
    lua_pop(lua, 1);
}

/* What Snort sets ahead of a configuration. Of the assumed names, a variable stands for itself and
 * any other is a module. */
static void run_prelude(lua_State *lua) {
    lua_pushliteral(lua,
                    "SNORT_VERSION, SNORT_MAJOR_VERSION, SNORT_MINOR_VERSION = '3.12.2.0', 3, 12\n"
                    "SNORT_PATCH_VERSION, SNORT_SUBLEVEL_VERSION, SNORT_DEP_VERSIONS = 2, 0, {}\n"
                    "package, any = {path = ''}, 'any'");
    preset(lua);
    const ns_name_list *assumed = run_of(lua)->assumed;
    for (size_t i = 0; i < assumed->count; i++) {
        const char *name = assumed->at[i];
        if (!strpbrk(name, NS_LOWER_CASE))
            lua_pushfstring(lua, "%s = ' $%s '", name, name);
        else if (strcmp(name, "default_variables") == 0)
            lua_pushliteral(lua, "default_variables = {nets = {}, paths = {}, ports = {}}");
        else
            lua_pushfstring(lua, "%s = {variables = {nets = {}, paths = {}, ports = {}}}", name);
        preset(lua);
    }
}

static int compare_names(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* Pushes the table's field, without any metamethod. */
static int push_field(lua_State *lua, int table, const char *name) {
    table = lua_absindex(lua, table);
    lua_pushstring(lua, name);
    if (lua_istable(lua, table))
        return lua_rawget(lua, table);
    lua_pop(lua, 1);
    lua_pushnil(lua);
    return LUA_TNIL;
}

/* The value is on top of the stack. Of the globals, only those count that the user assigned. */
static void take_variable(lua_State *lua, const char *name, bool global, bool ports) {
    run *in = run_of(lua);
    lua_getfield(lua, LUA_REGISTRYINDEX, FILES);
    bool assigned = push_field(lua, -1, name) == LUA_TSTRING;
    const char *file = assigned ? lua_tostring(lua, -1) : in->text->name;
    lua_getfield(lua, LUA_REGISTRYINDEX, LINES);
    push_field(lua, -1, name);
    if ((assigned || !global) &&
        !ns_settings_put(in->settings, name, lua_tostring(lua, -5), ports || ns_names_ports(name),
                         file, (size_t)lua_tointeger(lua, -1), &in->cause))
        luaL_error(lua, "%s", in->cause.message);
    lua_pop(lua, 4);
}

/* Of the table on top of the stack. Lua's own order differs from run to run. */
static void take_variables(lua_State *lua, bool global, bool ports) {
    const char **names = lua_newuserdatauv(lua, (NS_MAX_VARIABLES + 1) * sizeof *names, 0);
    size_t count = 0;
    lua_insert(lua, -2);
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1))
        if (lua_type(lua, -2) == LUA_TSTRING && lua_isstring(lua, -1) && count <= NS_MAX_VARIABLES)
            names[count++] = lua_tostring(lua, -2);
    ns_sort(names, count, sizeof *names, compare_names);
    for (size_t i = 0; i < count; i++) {
        push_field(lua, -1, names[i]);
        if (lua_isstring(lua, -1))
            take_variable(lua, names[i], global, ports);
        lua_pop(lua, 1);
    }
    lua_remove(lua, -2);
}

static void take_groups(lua_State *lua) {
    static const char *const groups[] = {"paths", "nets", "ports"};
    for (size_t i = 0; i < NS_LENGTH(groups); i++) {
        if (push_field(lua, -1, groups[i]) == LUA_TTABLE)
            take_variables(lua, false, strcmp(groups[i], "ports") == 0);
        lua_pop(lua, 1);
    }
    lua_pop(lua, 1);
}

/* Snort reads ips.variables. The rest serves files that do not get as far as setting that. */
static int run_and_take(lua_State *lua) {
    run *in = run_of(lua);
    make_globals(lua);
    run_prelude(lua);
    if (!load_chunk(lua, in->text))
        return lua_error(lua);
    call_chunk(lua, in->text->name);
    take_variables(lua, true, false);
    push_field(lua, -1, "default_variables");
    take_groups(lua);
    push_field(lua, -1, "ips");
    push_field(lua, -1, "variables");
    take_groups(lua);
    return 0;
}

static bool run_once(run in, ns_lua_meter *meter, ns_error *error) {
    lua_State *lua = ns_lua_new(meter);
    *(run **)lua_getextraspace(lua) = &in;
    lua_pushcfunction(lua, run_and_take);
    bool ok = lua_pcall(lua, 0, 0, 0) == LUA_OK || fail(lua, in.running, error);
    lua_close(lua);
    return ok;
}

/* The global whose absence caused the error, or NULL. */
static char *missing_global(const ns_error *error) {
    static const char *const signs[] = {"index a nil value (global '",
                                        "concatenate a nil value (global '"};
    for (size_t i = 0; i < NS_LENGTH(signs); i++) {
        const char *name = strstr(error->message, signs[i]);
        if (name)
            return ns_copy_span(name + strlen(signs[i]),
                                strspn(name + strlen(signs[i]), NS_NAME_BYTES));
    }
    return NULL;
}

/* A file of local changes leans on snort.lua, so it is run again with what it misses. */
bool ns_read_lua(ns_settings *settings, const ns_text *text, ns_error *error) {
    enum { MOST_ASSUMED = 40 };
    ns_lua_meter meter = {0};
    ns_name_list assumed = {0};
    run in = {settings, text, &assumed, .running = text->name};
    bool ok;
    for (char *name; !(ok = run_once(in, &meter, error)) && assumed.count < MOST_ASSUMED &&
                     (name = missing_global(error));)
        NS_PUSH(assumed, name);
    ns_name_list_free(&assumed);
    return ok;
}
