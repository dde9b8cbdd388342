// Shared by the files of the builder's binding.
#ifndef BL_LUA_BUILDER_H
#define BL_LUA_BUILDER_H

#include "grammar/build.h"
#include "lua/grammar_handle.h"

#include <lauxlib.h>

// Finds the innermost caller that a template's author would look at: not C, nor a vocabulary.
bool bl_lua_find_template(lua_State *L, lua_Debug *caller);

// Raises a plain error that starts with that caller's file and line.
_Noreturn int bl_lua_blame(lua_State *L, const char *message);

// Runs body(context) as an attempt. If it fails, discards `draft` (which may be NULL) and raises.
void bl_lua_attempt(lua_State *L, bl_grammar *grammar, bl_draft *draft, void (*body)(void *), void *context);

// The string at `index`, or NULL if it is of another type or holds a zero byte.
const char *bl_lua_to_name(lua_State *L, int index);

// Pushes the metatable of rules, their levels and the start graph.
void bl_lua_open_sites(lua_State *L);

// Pushes an object for a site of the grammar at index 1, whose metatable is the first upvalue.
// The caller fills it in, so that a draft has its owner before it exists.
typedef struct {
  bl_grammar *const *grammar; // the slot of the grammar object, which the user value pins
  bl_site site;
  uint32_t serial; // of the draft while it is this rule
  bl_sym name;
} bl_lua_site;

bl_lua_site *bl_lua_push_site(lua_State *L, bl_grammar *const *grammar);

extern const luaL_Reg bl_lua_grammar_queries[]; // methods that only read a grammar

#endif
