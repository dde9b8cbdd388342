#include "lua/support.h"

#include <signal.h>
#include <stdatomic.h>

static int close_handle(lua_State *L) {
  const bl_class *class = lua_touserdata(L, lua_upvalueindex(1));
  bl_handle *handle = luaL_checkudata(L, 1, class->name);
  if (handle->object && class->release) class->release(handle->object);
  bl_pool_free(handle->pool);
  *handle = (bl_handle){0};
  return 0;
}

// Metatables are found by the address of their class, which spares each call a string look-up.
static void push_metatable(lua_State *L, const bl_class *class) {
  if (lua_rawgetp(L, LUA_REGISTRYINDEX, class) != LUA_TNIL) return;
  lua_pop(L, 1);
  luaL_newmetatable(L, class->name);
  lua_newtable(L);
  lua_pushlightuserdata(L, (void *)class);
  lua_pushcclosure(L, close_handle, 1);
  lua_pushvalue(L, -1);
  lua_setfield(L, -4, "__gc");
  lua_pushvalue(L, -1);
  lua_setfield(L, -4, "__close");
  lua_setfield(L, -2, "close");
  if (class->methods) luaL_setfuncs(L, class->methods, 0);
  lua_setfield(L, -2, "__index");
  lua_pushvalue(L, -1);
  lua_rawsetp(L, LUA_REGISTRYINDEX, class);
}

bl_handle *bl_lua_new_handle(lua_State *L, const bl_class *class, int user_values) {
  bl_handle *handle = lua_newuserdatauv(L, sizeof *handle, user_values);
  *handle = (bl_handle){0};
  push_metatable(L, class);
  lua_setmetatable(L, -2);
  handle->pool = bl_pool_new();
  if (!handle->pool) {
    bl_diag diag;
    bl_lua_raise(L, bl_fail(&diag, BL_NO_MEMORY, "out of memory"), &diag);
  }
  return handle;
}

bl_handle *bl_lua_check_handle(lua_State *L, int index, const bl_class *class) {
  bl_handle *handle = lua_touserdata(L, index);
  if (!handle || !lua_getmetatable(L, index)) luaL_typeerror(L, index, class->name);
  lua_rawgetp(L, LUA_REGISTRYINDEX, class);
  bool matches = lua_rawequal(L, -1, -2);
  lua_pop(L, 2);
  if (!handle || !matches)
    luaL_typeerror(L, index, class->name);
  else if (!handle->pool)
    luaL_error(L, "this %s is closed", class->name);
  return handle;
}

bl_pool *bl_lua_scratch(lua_State *L) {
  static const bl_class scratch = {.name = "bpmnlua.scratch"};
  bl_pool *pool = bl_lua_new_handle(L, &scratch, 0)->pool;
  lua_toclose(L, -1);
  return pool;
}

int bl_lua_raise(lua_State *L, bl_status status, const bl_diag *diag) {
  lua_getglobal(L, "require");
  lua_pushliteral(L, "bpmnlua.errors");
  lua_call(L, 1, 1);
  lua_getfield(L, -1, "new");
  lua_createtable(L, 0, 4);
  lua_pushstring(L, diag->message);
  lua_setfield(L, -2, "message");
  lua_pushstring(L, diag->file[0] ? diag->file : NULL);
  lua_setfield(L, -2, "file");
  lua_pushstring(L, status == BL_NO_MEMORY ? "memory" : status == BL_IO ? "io" : "input");
  lua_setfield(L, -2, "kind");
  if (diag->line > 0) {
    lua_pushinteger(L, diag->line);
    lua_setfield(L, -2, "line");
  }
  lua_call(L, 1, 1);
  return lua_error(L);
}

void bl_lua_protect(lua_State *L, bl_status (*body)(void *context), void *context, bl_diag *diag) {
  bl_status status = bl_protect(body, context, diag);
  if (status != BL_OK) bl_lua_raise(L, status, diag);
}

// Signals belong to the process, so this state is global.
static atomic_bool interrupted;
static int catchers;
static struct sigaction earlier_action;

static void on_interrupt(int number) {
  if (!atomic_exchange(&interrupted, true)) return;
  (void)signal(number, SIG_DFL);
  (void)raise(number);
}

void bl_interrupt_catch(void) {
  if (catchers++ == 0) sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, &earlier_action);
}

void bl_interrupt_release(void) {
  if (catchers == 0 || --catchers > 0) return;
  sigaction(SIGINT, &earlier_action, NULL);
  interrupted = false;
}

bool bl_interrupt_pending(void) { return interrupted; }

void bl_interrupt_clear(void) { interrupted = false; }
