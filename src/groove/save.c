// Putting an export on disk. It is written into a hidden folder beside its place and then renamed.
// No descriptor is held across anything that may unwind, and nothing unwinds while that folder exists.
#include "groove/groove.h"
#include "groove/spelling.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LARGEST_FILE = 1 << 30 };

typedef struct {
  bl_pool *pool;
  bl_groove_folder folder;
  bl_diag *diag;
  char target[PATH_MAX];
  DIR *listing; // of what is there already, if anything is
  BL_VEC(bl_groove_file) old_files;
} saving;

static bl_status fail(const saving *self, int error) {
  bl_fail(self->diag, BL_IO, "cannot write: %s", strerror(error));
  bl_diag_place(self->diag, self->folder.path, 0);
  return BL_IO;
}

// What is not a plain file is noted as empty: its name alone breaks the seal.
static int load_old_file(saving *self, const char *name) {
  struct stat status;
  if (fstatat(dirfd(self->listing), name, &status, AT_SYMLINK_NOFOLLOW) != 0) return errno;
  size_t size = S_ISREG(status.st_mode) && status.st_size < LARGEST_FILE ? (size_t)status.st_size : 0;
  char *bytes = bl_alloc(self->pool, size + 1, 1);
  bl_groove_file found = {bl_copy_text(self->pool, name, strlen(name)), bytes, size};
  BL_PUSH(self->pool, self->old_files, found);
  if (!size) return 0;
  int file = openat(dirfd(self->listing), name, O_RDONLY | O_CLOEXEC);
  if (file < 0) return errno;
  int error = read(file, bytes, size) < 0 ? errno : 0;
  close(file);
  return error;
}

// A folder without settings is nobody's export, and is refused without reading what it holds.
static bl_status inspect_target(saving *self) {
  self->listing = opendir(self->target);
  if (!self->listing && errno != ENOTDIR) return errno == ENOENT ? BL_OK : fail(self, errno);
  bool foreign = !self->listing;
  bool has_settings = !foreign && faccessat(dirfd(self->listing), "system.properties", F_OK, 0) == 0;
  for (const struct dirent *entry; !foreign && (entry = readdir(self->listing));) {
    if (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..")) continue;
    foreign = !has_settings;
    int error = foreign ? 0 : load_old_file(self, entry->d_name);
    if (error) return fail(self, error);
  }
  bl_groove_folder old = {self->folder.path, self->old_files.items, self->old_files.count};
  return foreign || old.count ? bl_groove_check_replaceable(self->pool, old, self->diag) : BL_OK;
}

// Like the next functions, this gives 0 or an error number.
static int write_file(int folder, const bl_groove_file *source) {
  int file = openat(folder, source->name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666), error = 0;
  if (file < 0) return errno;
  for (size_t done = 0; done < source->length && !error;) {
    ssize_t written = write(file, source->bytes + done, source->length - done);
    if (written >= 0)
      done += (size_t)written;
    else if (errno != EINTR)
      error = errno;
  }
  return close(file) != 0 && !error ? errno : error;
}

static int fill_folder(const char *path, bl_groove_folder contents) {
  int folder = open(path, O_DIRECTORY | O_CLOEXEC), error = 0;
  if (folder < 0) return errno;
  for (size_t at = 0; at < contents.count && !error; at++) error = write_file(folder, &contents.files[at]);
  close(folder);
  return error;
}

// Removes only the files named, so that anything that has appeared meanwhile stays.
static void remove_folder(const char *path, const bl_groove_file *files, size_t count) {
  int folder = open(path, O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return;
  for (size_t at = 0; at < count; at++) unlinkat(folder, files[at].name, 0);
  close(folder);
  rmdir(path);
}

// Leaves the old folder at `draft`. Where the file system cannot exchange two names, `spare` helps.
static int exchange(const char *draft, const char *target, const char *spare) {
  if (renameat2(AT_FDCWD, draft, AT_FDCWD, target, RENAME_EXCHANGE) == 0) return 0;
  if (rename(target, spare) != 0) return errno;
  int error = rename(draft, target) == 0 ? 0 : errno;
  (void)rename(spare, error ? target : draft);
  return error;
}

static bl_status save(void *context) {
  saving *self = context;
  const char *path = self->folder.path;
  size_t length = strlen(path);
  while (length > 1 && path[length - 1] == '/') length--;
  if (!length || length >= sizeof self->target) return fail(self, length ? ENAMETOOLONG : ENOENT);
  if (!realpath(path, self->target))
    (void)snprintf(self->target, sizeof self->target, "%.*s", (int)length, path);
  bl_status status = inspect_target(self);
  if (status != BL_OK) return status;
  const char *slash = strrchr(self->target, '/');
  int parent_length = slash ? (int)(slash - self->target) + 1 : 0;
  const char *draft =
      bl_format(self->pool, "%.*s.bpmnlua-export-%d-%d", parent_length, self->target, getpid(), gettid());
  const char *spare = bl_format(self->pool, "%s-old", draft);
  if (mkdir(draft, 0777) != 0) return fail(self, errno);
  struct stat old;
  int error = fill_folder(draft, self->folder);
  if (!error && self->listing && fstat(dirfd(self->listing), &old) == 0) chmod(draft, old.st_mode & 07777);
  if (!error && self->old_files.count)
    error = exchange(draft, self->target, spare);
  else if (!error && rename(draft, self->target) != 0)
    error = errno;
  if (error) remove_folder(draft, self->folder.files, self->folder.count);
  if (!error && self->old_files.count) remove_folder(draft, self->old_files.items, self->old_files.count);
  return error ? fail(self, error) : BL_OK;
}

bl_status bl_groove_save(bl_groove_folder folder, bl_diag *diag) {
  saving self = {.pool = bl_pool_new(), .folder = folder, .diag = diag};
  if (!self.pool) return bl_fail(diag, BL_NO_MEMORY, "out of memory");
  bl_status status = bl_protect(save, &self, diag);
  if (self.listing) closedir(self.listing);
  bl_pool_free(self.pool);
  return status;
}
