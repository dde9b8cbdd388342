// bpmnlua.core.workers: forked processes, each joined to its parent by a channel for whole messages.
#include "lua/support.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
  int socket;
  pid_t owner;  // the process that holds this end; later workers inherit a copy that is not theirs
  pid_t worker; // 0 at the worker's own end, and once it has ended
} channel;

static const bl_class channel_class;

static channel *check_channel(lua_State *L, int index) {
  channel *self = bl_lua_check_handle(L, index, &channel_class)->object;
  luaL_argcheck(L, self, index, "the channel was never opened");
  return self;
}

static int reap(channel *self) {
  int status = 0;
  while (self->worker && waitpid(self->worker, &status, 0) < 0 && errno == EINTR) continue;
  self->worker = 0;
  return status;
}

static void release_channel(void *object) {
  channel *self = object;
  close(self->socket);
  if (!self->worker || self->owner != getpid()) return;
  kill(self->worker, SIGKILL);
  reap(self);
}

static bool transfer(const channel *self, char *bytes, size_t size, bool sending) {
  while (size > 0) {
    ssize_t moved =
        sending ? send(self->socket, bytes, size, MSG_NOSIGNAL) : recv(self->socket, bytes, size, 0);
    if (moved < 0 && errno == EINTR) continue;
    if (moved <= 0) return false;
    bytes += moved;
    size -= (size_t)moved;
  }
  return true;
}

// channel:send(text): whether the other end is still there.
static int send_message(lua_State *L) {
  const channel *self = check_channel(L, 1);
  size_t size;
  const char *text = luaL_checklstring(L, 2, &size);
  lua_pushboolean(L, transfer(self, (char *)&size, sizeof size, true) &&
                         transfer(self, (char *)text, size, true));
  return 1;
}

// channel:receive(): the next message, or nothing once the other end has gone.
static int receive_message(lua_State *L) {
  const channel *self = check_channel(L, 1);
  size_t size;
  luaL_Buffer buffer;
  if (!transfer(self, (char *)&size, sizeof size, false)) return 0;
  if (!transfer(self, luaL_buffinitsize(L, &buffer, size), size, false)) return 0;
  luaL_pushresultsize(&buffer, size);
  return 1;
}

static int interrupt(lua_State *L) {
  const channel *self = check_channel(L, 1);
  if (self->worker) kill(self->worker, SIGINT);
  return 0;
}

// channel:finish(): hangs up, waits for the worker, and says how it ended.
static int finish(lua_State *L) {
  channel *self = check_channel(L, 1);
  shutdown(self->socket, SHUT_RDWR);
  int status = reap(self);
  if (WIFSIGNALED(status))
    lua_pushfstring(L, "was ended by a signal: %s", strsignal(WTERMSIG(status)));
  else
    lua_pushfstring(L, "ended with status %d", WEXITSTATUS(status));
  return 1;
}

static const luaL_Reg channel_methods[] = {
    {"send", send_message}, {"receive", receive_message}, {"interrupt", interrupt}, {"finish", finish},
    {NULL, NULL},
};
static const bl_class channel_class = {"bpmnlua.channel", channel_methods, release_channel};

// A worker dies with its parent. It leaves the terminal's process group, so that the only Ctrl-C it
// sees is the one that its parent passes on.
static void become_worker(pid_t parent) {
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
}

// fork(): in both processes, the channel and whether this is the worker.
static int fork_worker(lua_State *L) {
  bl_handle *handle = bl_lua_new_handle(L, &channel_class, 1);
  channel *self = lua_newuserdatauv(L, sizeof *self, 0);
  lua_setiuservalue(L, -2, 1);
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) return luaL_fileresult(L, 0, NULL);
  (void)fflush(NULL);
  pid_t parent = getpid(), worker = fork();
  int failure = errno;
  close(ends[worker != 0]);
  *self = (channel){.socket = ends[worker == 0], .owner = getpid(), .worker = worker > 0 ? worker : 0};
  handle->object = self;
  errno = failure;
  if (worker < 0) return luaL_fileresult(L, 0, NULL);
  if (worker == 0) become_worker(parent);
  lua_pushboolean(L, worker == 0);
  return 2;
}

// wait(channels, seconds): the index of a channel with a message or a hang-up, or nothing.
static int wait_for_any(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  int milliseconds = (int)(luaL_checknumber(L, 2) * 1000);
  size_t count = lua_rawlen(L, 1);
  struct pollfd *watched = lua_newuserdatauv(L, count * sizeof *watched, 0);
  for (size_t i = 0; i < count; i++) {
    lua_rawgeti(L, 1, (lua_Integer)i + 1);
    watched[i] = (struct pollfd){.fd = check_channel(L, -1)->socket, .events = POLLIN};
    lua_pop(L, 1);
  }
  if (poll(watched, count, milliseconds) <= 0) return 0;
  size_t ready = 0;
  while (ready + 1 < count && !watched[ready].revents) ready++;
  lua_pushinteger(L, (lua_Integer)ready + 1);
  return 1;
}

int luaopen_bpmnlua_core_workers(lua_State *L) {
  static const luaL_Reg functions[] = {{"fork", fork_worker}, {"wait", wait_for_any}, {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
