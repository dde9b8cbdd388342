// bpmnlua.core.os: what Lua's own library lacks. Failures give nil and a message, as `io` does.
#include "lua/embedded.h"
#include "lua/support.h"

#include <dirent.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static int fail(lua_State *L) { return luaL_fileresult(L, 0, NULL); }

// kind(path): "file", "directory" or "other", following links; then whether the path is a link.
static int kind(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  struct stat status;
  if (lstat(path, &status) != 0) return fail(L);
  bool link = S_ISLNK(status.st_mode);
  if (link && stat(path, &status) != 0) return fail(L);
  lua_pushstring(L, S_ISDIR(status.st_mode) ? "directory" : S_ISREG(status.st_mode) ? "file" : "other");
  lua_pushboolean(L, link);
  return 2;
}

static void close_folder(void *folder) { closedir(folder); }

// list(path): the names in a folder, sorted.
static int list(lua_State *L) {
  static const bl_class folder_class = {.name = "bpmnlua.folder", .release = close_folder};
  const char *path = luaL_checkstring(L, 1);
  bl_handle *folder = bl_lua_new_handle(L, &folder_class, 0);
  lua_toclose(L, -1);
  folder->object = opendir(path);
  if (!folder->object) return fail(L);
  lua_newtable(L);
  int names = lua_gettop(L);
  lua_Integer count = 0;
  for (const struct dirent *entry; (entry = readdir(folder->object));) {
    if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) continue;
    lua_pushstring(L, entry->d_name);
    lua_rawseti(L, names, ++count);
  }
  lua_getglobal(L, "table");
  lua_getfield(L, -1, "sort");
  lua_pushvalue(L, names);
  lua_call(L, 1, 0);
  lua_pushvalue(L, names);
  return 1;
}

static int make_directory(lua_State *L) {
  return luaL_fileresult(L, mkdir(luaL_checkstring(L, 1), 0777) == 0, NULL);
}

static int real_path(lua_State *L) {
  char path[PATH_MAX];
  if (!realpath(luaL_checkstring(L, 1), path)) return fail(L);
  lua_pushstring(L, path);
  return 1;
}

// terminal_width(descriptor): the columns of a terminal, or nil for anything else.
static int terminal_width(lua_State *L) {
  struct winsize size;
  if (ioctl((int)luaL_checkinteger(L, 1), TIOCGWINSZ, &size) != 0) return fail(L);
  lua_pushinteger(L, size.ws_col ? size.ws_col : 80);
  return 1;
}

static int now(lua_State *L) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  lua_pushnumber(L, (double)time.tv_sec + (double)time.tv_nsec / 1e9);
  return 1;
}

static int cores(lua_State *L) {
  cpu_set_t allowed;
  lua_pushinteger(L, sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1);
  return 1;
}

// memory(): the bytes of the machine, or of the process's address space if that is limited to less.
static int memory(lua_State *L) {
  lua_Integer bytes = (lua_Integer)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur < (rlim_t)bytes)
    bytes = (lua_Integer)limit.rlim_cur;
  lua_pushinteger(L, bytes);
  return 1;
}

static int process_id(lua_State *L) {
  lua_pushinteger(L, getpid());
  return 1;
}

// shipped_folder(built, installed): see bl_embedded_push_folder.
static int shipped_folder(lua_State *L) {
  bl_embedded_push_folder(L, luaL_checkstring(L, 1), luaL_checkstring(L, 2));
  return 1;
}

// is_built_in(chunk): whether a built-in module was compiled from a file of that name.
static int is_built_in(lua_State *L) {
  const char *chunk = luaL_checkstring(L, 1);
  size_t i = 0;
  while (i < bl_embedded_count && strcmp(bl_embedded_modules[i].file, chunk) != 0) i++;
  lua_pushboolean(L, i < bl_embedded_count);
  return 1;
}

static void carry_on(int signal) { (void)signal; }

// Makes a closed pipe or a size limit fail the write instead of ending the process. Unlike SIG_IGN, a
// handler is not handed down to other programs.
static int survive_failed_writes(lua_State *L) {
  (void)L;
  struct sigaction action = {.sa_handler = carry_on};
  sigaction(SIGPIPE, &action, NULL);
  sigaction(SIGXFSZ, &action, NULL);
  return 0;
}

static void release_interrupts(void *unused) {
  (void)unused;
  bl_interrupt_release();
}

// catch_interrupts(): a handle; Ctrl-C only sets the flag until it is closed.
static int catch_interrupts(lua_State *L) {
  static const bl_class catcher_class = {.name = "bpmnlua.catcher", .release = release_interrupts};
  bl_handle *catcher = bl_lua_new_handle(L, &catcher_class, 0);
  bl_interrupt_catch();
  catcher->object = catcher;
  return 1;
}

static int interrupted(lua_State *L) {
  lua_pushboolean(L, bl_interrupt_pending());
  return 1;
}

static int clear_interrupt(lua_State *L) {
  (void)L;
  bl_interrupt_clear();
  return 0;
}

int luaopen_bpmnlua_core_os(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"kind", kind},
      {"list", list},
      {"make_directory", make_directory},
      {"real_path", real_path},
      {"terminal_width", terminal_width},
      {"now", now},
      {"cores", cores},
      {"memory", memory},
      {"process_id", process_id},
      {"shipped_folder", shipped_folder},
      {"is_built_in", is_built_in},
      {"survive_failed_writes", survive_failed_writes},
      {"catch_interrupts", catch_interrupts},
      {"interrupted", interrupted},
      {"clear_interrupt", clear_interrupt},
      {NULL, NULL},
  };
  luaL_newlib(L, functions);
  lua_pushliteral(L, BL_VERSION);
  lua_setfield(L, -2, "version");
  return 1;
}
