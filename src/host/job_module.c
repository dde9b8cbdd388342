/* bpmnlua.core.job (internal): runs a Lua function in a forked child and collects the text it returns,
 * without ever blocking the parent. A child never outlives its handle or its parent. */
#include <errno.h>
#include <fcntl.h>
#include <lauxlib.h>
#include <lua.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define JOB "bpmnlua.job"

enum { CHILD_OUTPUT = 3, CHUNK = 1 << 16 };

typedef struct {
  pid_t child; /* 0 once reaped */
  int output;  /* -1 once closed */
} job;

static bool write_all(int fd, const char *text, size_t size) {
  while (size > 0) {
    ssize_t written = write(fd, text, size);
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) return false;
    text += written;
    size -= (size_t)written;
  }
  return true;
}

/* The child leaves by _exit, so that no finaliser touches what it shares with the parent. It closes the
 * parent's sockets first, which would otherwise stay open for as long as it runs. */
static _Noreturn void run_child(lua_State *L, pid_t parent, int output) {
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) _exit(EXIT_FAILURE);
  if (dup2(output, CHILD_OUTPUT) < 0) _exit(EXIT_FAILURE);
  closefrom(CHILD_OUTPUT + 1);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  lua_pushvalue(L, 1);
  if (lua_pcall(L, 0, 1, 0) != LUA_OK || lua_type(L, -1) != LUA_TSTRING) _exit(EXIT_FAILURE);
  size_t size = 0;
  const char *text = lua_tolstring(L, -1, &size);
  _exit(write_all(CHILD_OUTPUT, text, size) ? EXIT_SUCCESS : EXIT_FAILURE);
}

/* start(function) -> job | nil, cause */
static int job_start(lua_State *L) {
  luaL_checktype(L, 1, LUA_TFUNCTION);
  job *self = lua_newuserdatauv(L, sizeof *self, 0);
  *self = (job){.output = -1};
  luaL_setmetatable(L, JOB);
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) return luaL_fileresult(L, 0, NULL);
  self->output = ends[0];
  (void)fflush(NULL);
  pid_t parent = getpid();
  pid_t child = fcntl(ends[0], F_SETFL, O_NONBLOCK) == 0 ? fork() : -1;
  if (child == 0) run_child(L, parent, ends[1]);
  int cause = errno;
  close(ends[1]);
  errno = cause;
  if (child < 0) return luaL_fileresult(L, 0, NULL);
  self->child = child;
  return 1;
}

static bool reap(job *self) {
  int status = 0;
  pid_t reaped = 0;
  do reaped = waitpid(self->child, &status, 0);
  while (reaped < 0 && errno == EINTR);
  self->child = 0;
  return reaped > 0 && WIFEXITED(status) && WEXITSTATUS(status) == EXIT_SUCCESS;
}

static job *check_running(lua_State *L) {
  job *self = luaL_checkudata(L, 1, JOB);
  luaL_argcheck(L, self->child > 0, 1, "the job has ended");
  return self;
}

/* job:read() -> more text ("" if there is none yet) | nil, whether the child succeeded */
static int job_read(lua_State *L) {
  job *self = check_running(L);
  luaL_Buffer buffer;
  ssize_t size = read(self->output, luaL_buffinitsize(L, &buffer, CHUNK), CHUNK);
  if (size != 0) {
    luaL_pushresultsize(&buffer, size > 0 ? (size_t)size : 0);
    return 1;
  }
  luaL_pushfail(L);
  lua_pushboolean(L, reap(self));
  return 2;
}

/* job:descriptor() -> what becomes readable when job:read() has news */
static int job_descriptor(lua_State *L) {
  lua_pushinteger(L, check_running(L)->output);
  return 1;
}

static int job_process_id(lua_State *L) {
  lua_pushinteger(L, check_running(L)->child);
  return 1;
}

static int job_close(lua_State *L) {
  job *self = luaL_checkudata(L, 1, JOB);
  if (self->child > 0) {
    kill(self->child, SIGKILL);
    reap(self);
  }
  if (self->output >= 0) close(self->output);
  self->output = -1;
  return 0;
}

int luaopen_bpmnlua_core_job(lua_State *L) {
  static const luaL_Reg methods[] = {{"read", job_read},
                                     {"descriptor", job_descriptor},
                                     {"process_id", job_process_id},
                                     {"close", job_close},
                                     {"__gc", job_close},
                                     {NULL, NULL}};
  static const luaL_Reg functions[] = {{"start", job_start}, {NULL, NULL}};
  luaL_newmetatable(L, JOB);
  luaL_setfuncs(L, methods, 0);
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  luaL_newlib(L, functions);
  return 1;
}
