// bpmnlua.core.replace: the function replace(path, text), which writes a file whole or not at all.
// It gives true, or nil and a message. A device or a pipe is written to directly.
#include "lua/support.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

// Writes and closes. Like the next function, it gives 0 or an error number.
static int fill(int file, const char *text, size_t size, bool durable) {
  int failure = 0;
  while (size > 0 && !failure) {
    ssize_t written = write(file, text, size);
    if (written < 0) {
      failure = errno == EINTR ? 0 : errno;
    } else {
      text += written;
      size -= (size_t)written;
    }
  }
  if (!failure && durable && fsync(file) != 0 && errno != EINVAL) failure = errno;
  return close(file) != 0 && !failure ? errno : failure;
}

// A link stays a link, and the file keeps its permissions and, where that is allowed, its owner.
static int replace_by_draft(const char *path, const struct stat *old, const char *text, size_t size) {
  char target[PATH_MAX], draft[PATH_MAX + 32];
  if (old && (!realpath(path, target) || access(target, W_OK) != 0)) return errno;
  if (old) path = target;
  if (snprintf(draft, sizeof draft, "%s.%d.part", path, getpid()) >= (int)sizeof draft) return ENAMETOOLONG;
  int file = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, old ? 0600 : 0666);
  if (file < 0) return errno;
  if (old) {
    bool same_group = fchown(file, old->st_uid, old->st_gid) == 0 || fchown(file, -1, old->st_gid) == 0;
    fchmod(file, old->st_mode & (same_group ? 0777 : 0707));
  }
  int failure = fill(file, text, size, old != NULL);
  if (!failure && rename(draft, path) != 0) failure = errno;
  if (failure) unlink(draft);
  return failure;
}

static int replace(lua_State *L) {
  size_t size;
  const char *path = luaL_checkstring(L, 1), *text = luaL_checklstring(L, 2, &size);
  struct stat old;
  bool exists = stat(path, &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {
    int device = open(path, O_WRONLY | O_CLOEXEC);
    if (device >= 0) errno = fill(device, text, size, false);
  } else {
    errno = replace_by_draft(path, exists ? &old : NULL, text, size);
  }
  return luaL_fileresult(L, errno == 0, NULL);
}

int luaopen_bpmnlua_core_replace(lua_State *L) {
  lua_pushcfunction(L, replace);
  return 1;
}
