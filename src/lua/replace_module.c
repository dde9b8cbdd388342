// bpmnlua.core.replace: the function replace(path, content), which writes a file whole or not at all.
// `content` is a string, or a function that gives one piece a call and then nil. The result is true,
// or nil and a message. A device or a pipe is written to directly.
#include "lua/support.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
  int file;      // -1 unless open
  bool replaces; // a file is there already
  bool drafted;  // `draft` exists, and is ours to remove
  char target[PATH_MAX], draft[PATH_MAX + 32];
} writing;

static void abandon(void *object) {
  writing *self = object;
  if (self->file >= 0) close(self->file);
  if (self->drafted) unlink(self->draft);
  bl_interrupt_release();
}

// Like the functions below, this returns false with errno set.
// A link stays a link, and the file keeps its permissions and, where that is allowed, its owner.
static bool begin(writing *self, const char *path) {
  struct stat old;
  self->replaces = stat(path, &old) == 0;
  if (self->replaces && !S_ISREG(old.st_mode)) {
    self->file = open(path, O_WRONLY | O_CLOEXEC);
    return self->file >= 0;
  }
  if (self->replaces && (!realpath(path, self->target) || access(self->target, W_OK) != 0)) return false;
  errno = ENAMETOOLONG;
  if (!self->replaces && snprintf(self->target, PATH_MAX, "%s", path) >= PATH_MAX) return false;
  (void)snprintf(self->draft, sizeof self->draft, "%s.%d.part", self->target, getpid());
  self->file = open(self->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, self->replaces ? 0600 : 0666);
  self->drafted = self->file >= 0;
  if (self->drafted && self->replaces) {
    bool same_group =
        fchown(self->file, old.st_uid, old.st_gid) == 0 || fchown(self->file, -1, old.st_gid) == 0;
    fchmod(self->file, old.st_mode & (same_group ? 0777 : 0707));
  }
  return self->drafted;
}

// Writes the string on top of the stack.
static bool append(const writing *self, lua_State *L) {
  size_t size;
  const char *text = luaL_checklstring(L, -1, &size);
  while (size > 0) {
    ssize_t written = write(self->file, text, size);
    if (written < 0) return false;
    text += written;
    size -= (size_t)written;
  }
  return true;
}

// A Ctrl-C that comes during the writing cancels it.
static bool append_content(const writing *self, lua_State *L, int content) {
  bool interrupted_before = bl_interrupt_pending();
  for (;;) {
    lua_pushvalue(L, content);
    if (!lua_isfunction(L, content)) return append(self, L);
    lua_call(L, 0, 1);
    if (lua_isnil(L, -1)) return true;
    errno = ECANCELED;
    if (bl_interrupt_pending() > interrupted_before || !append(self, L)) return false;
    lua_pop(L, 1);
  }
}

static bool commit(writing *self) {
  if (self->drafted && self->replaces && fsync(self->file) != 0 && errno != EINVAL) return false;
  int closed = close(self->file);
  self->file = -1;
  if (closed != 0 || (self->drafted && rename(self->draft, self->target) != 0)) return false;
  self->drafted = false;
  return true;
}

static int replace(lua_State *L) {
  static const bl_class writing_class = {.name = "bpmnlua.writing", .release = abandon};
  const char *path = luaL_checkstring(L, 1);
  luaL_argexpected(L, lua_isstring(L, 2) || lua_isfunction(L, 2), 2, "string or function");
  writing *self = lua_newuserdatauv(L, sizeof *self, 0);
  *self = (writing){.file = -1};
  bl_handle *handle = bl_lua_new_handle(L, &writing_class, 0);
  lua_toclose(L, -1);
  bl_interrupt_catch();
  handle->object = self;
  return luaL_fileresult(L, begin(self, path) && append_content(self, L, 2) && commit(self), NULL);
}

int luaopen_bpmnlua_core_replace(lua_State *L) {
  lua_pushcfunction(L, replace);
  return 1;
}
