// The Lua modules and bindings that are built into the program. The build generates the table.
#ifndef BL_LUA_EMBEDDED_H
#define BL_LUA_EMBEDDED_H

#include <lua.h>

typedef struct {
  const char *name, *file;
  lua_CFunction open; // NULL for bytecode
  const char *code;
  size_t size;
} bl_embedded;

extern const bl_embedded bl_embedded_modules[]; // sorted by name
extern const size_t bl_embedded_count;

// Lets `require` find the built-in modules, LPeg and the plug-ins, ahead of any file on the path.
void bl_embedded_install(lua_State *L);

// The same, and then pushes the named module. This is how a stock interpreter comes in.
int bl_embedded_open(lua_State *L, const char *name);

// Pushes the path of a folder that ships with the program, or nil if it is missing. `built` is its
// name beside the program in a build tree, and `installed` its path below the installation prefix.
void bl_embedded_push_folder(lua_State *L, const char *built, const char *installed);

#endif
