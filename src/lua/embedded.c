#include "lua/embedded.h"

#include <dlfcn.h>
#include <lauxlib.h>
#include <limits.h>
#include <link.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/stat.h>

int luaopen_lpeg(lua_State *L);

static const char INSTALLED[] = "bpmnlua.searcher";
static const char CORE[] = "bpmnlua.core.";

// The file that this code was loaded from, if that is a library; NULL inside the program.
static const char *library_path(void) {
  Dl_info info;
  struct link_map *map;
  if (!dladdr1(INSTALLED, &info, (void **)&map, RTLD_DL_LINKMAP)) return NULL;
  return map->l_name[0] ? map->l_name : NULL;
}

static bool push_if_folder(lua_State *L, const char *home, const char *step, const char *name) {
  struct stat status;
  if (stat(lua_pushfstring(L, "%s/%s%s", home, step, name), &status) == 0 && S_ISDIR(status.st_mode))
    return true;
  lua_pop(L, 1);
  return false;
}

// Without /proc, as in a bare chroot, the path that the program was started by has to do.
static bool find_program(char path[PATH_MAX]) {
  const char *started_as = (const char *)getauxval(AT_EXECFN); // NOLINT(performance-no-int-to-ptr)
  return realpath("/proc/self/exe", path) || (started_as && realpath(started_as, path));
}

void bl_embedded_push_folder(lua_State *L, const char *built, const char *installed) {
  char home[PATH_MAX];
  const char *library = library_path();
  if (library ? realpath(library, home) != NULL : find_program(home)) {
    *strrchr(home, '/') = '\0';
    if (push_if_folder(L, home, "", built)) return;
    // The program is in PREFIX/bin, and the library in PREFIX/lib/lua/5.4.
    if (push_if_folder(L, home, library ? "../../../" : "../", installed)) return;
    // LuaRocks keeps everything but the program among its C modules.
    if (push_if_folder(L, home, library ? "bpmnlua/" : "../lib/lua/5.4/bpmnlua/", built)) return;
  }
  lua_pushnil(L);
}

static int find_plugin(lua_State *L, const char *name) {
  bl_embedded_push_folder(L, "plugins", "lib/bpmnlua");
  if (lua_isnil(L, -1)) return 0;
  // A plug-in calls into the core, whose symbols a stock interpreter has loaded privately.
  if (library_path()) dlopen(library_path(), RTLD_LAZY | RTLD_NOLOAD | RTLD_GLOBAL);
  void *plugin = dlopen(lua_pushfstring(L, "%s/%s.so", lua_tostring(L, -1), name), RTLD_NOW);
  void *open = plugin ? dlsym(plugin, lua_pushfstring(L, "luaopen_bpmnlua_core_%s", name)) : NULL;
  if (open)
    lua_pushcfunction(L, (lua_CFunction)open);
  else
    lua_pushstring(L, dlerror());
  return 1;
}

static int compare_name(const void *name, const void *module) {
  return strcmp(name, ((const bl_embedded *)module)->name);
}

static bool push_loader(lua_State *L, const char *name) {
  const bl_embedded *module =
      bsearch(name, bl_embedded_modules, bl_embedded_count, sizeof *module, compare_name);
  if (!module) return false;
  if (module->open)
    lua_pushcfunction(L, module->open);
  else if (luaL_loadbufferx(L, module->code, module->size, name, "b") != LUA_OK)
    lua_error(L);
  return true;
}

static int search(lua_State *L) {
  const char *name = luaL_checkstring(L, 1);
  if (push_loader(L, name)) return 1;
  if (strncmp(name, CORE, strlen(CORE)) == 0) return find_plugin(L, name + strlen(CORE));
  if (strcmp(name, "lpeg") != 0) return 0;
  lua_pushcfunction(L, luaopen_lpeg);
  return 1;
}

void bl_embedded_install(lua_State *L) {
  int top = lua_gettop(L);
  if (lua_getfield(L, LUA_REGISTRYINDEX, INSTALLED) == LUA_TNIL) {
    lua_getglobal(L, "package");
    lua_getfield(L, -1, "searchers");
    for (lua_Integer i = luaL_len(L, -1); i >= 2; i--) { // package.preload stays first
      lua_geti(L, -1, i);
      lua_seti(L, -2, i + 1);
    }
    lua_pushcfunction(L, search);
    lua_seti(L, -2, 2);
    lua_setfield(L, LUA_REGISTRYINDEX, INSTALLED);
  }
  lua_settop(L, top);
}

int bl_embedded_open(lua_State *L, const char *name) {
  bl_embedded_install(L);
  push_loader(L, name);
  lua_pushstring(L, name);
  lua_call(L, 1, 1);
  return 1;
}
