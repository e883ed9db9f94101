/* A Lua state that reaches nothing outside itself, and stops after a fixed amount of work. */
#ifndef NS_CONFIG_LUA_SANDBOX_H
#define NS_CONFIG_LUA_SANDBOX_H

#include <lua5.4/lua.h>

/* Zero it to start. It must outlive the state. */
typedef struct {
    size_t bytes, largest_block;
    double work; /* in steps, each about a byte compared or copied */
} ns_lua_meter;

/* Without any library. Close it with lua_close. */
lua_State *ns_lua_new(ns_lua_meter *meter);

/* Adds the harmless part of Lua's library to the table on top of the stack. It may raise errors. */
void ns_lua_add_library(lua_State *lua);

#endif
