// Files that appear whole or not at all.
//
// A target's draft always has the same name, and its writer holds a lock on it. So writers take
// turns, and what kill -9 leaves behind is reused by the next one.
#include "certs/draft.h"

#include "checker/base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, MAX_NAME_IN_DRAFT = 200 };

static const char *volatile unfinished;

static void remove_unfinished(void) {
  if (unfinished) unlink(unfinished);
}

static void remove_and_resignal(int number) {
  remove_unfinished();
  signal(number, SIG_DFL);
  raise(number);
}

static void arrange_removal(void) {
  static bool arranged;
  if (arranged) return;
  arranged = true;
  at_quick_exit(remove_unfinished); // For fatal().
  static const int endings[] = {SIGINT, SIGTERM, SIGHUP};
  for (size_t i = 0; i < COUNT_OF(endings); i++) {
    struct sigaction current;
    if (sigaction(endings[i], NULL, &current) == 0 && current.sa_handler == SIG_DFL)
      signal(endings[i], remove_and_resignal);
  }
}

static size_t folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (size_t)(slash - path) + 1 : 0;
}

char *draft_resolve(const char *path) {
  Text followed = {0};
  text_add(&followed, path);
  char buffer[PATH_MAX];
  for (int links = 0; links < MAX_LINKS; links++) {
    ssize_t length = readlink(text_string(&followed), buffer, sizeof buffer);
    if (length <= 0) break;
    text_truncate(&followed, buffer[0] == '/' ? 0 : folder_length(text_string(&followed)));
    text_add_bytes(&followed, buffer, (size_t)length);
  }
  size_t folder = folder_length(text_string(&followed));
  char *name = memory_copy_string(text_string(&followed) + folder);
  text_truncate(&followed, folder);
  bool found = realpath(folder ? text_string(&followed) : ".", buffer) != NULL;
  int cause = errno;
  text_free(&followed);
  if (found) text_format(&followed, "%s/%s", buffer[1] ? buffer : "", name);
  free(name);
  errno = cause;
  return found ? text_take(&followed) : NULL;
}

char *draft_folder(const char *resolved) {
  char *folder = memory_copy_string(resolved);
  folder[folder_length(folder)] = '\0';
  return folder;
}

// Returns a locked descriptor for the file that now has this name, or -1.
static int open_locked(const char *path) {
  for (;;) {
    int descriptor = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (descriptor < 0) return -1;
    while (flock(descriptor, LOCK_EX) != 0 && errno == EINTR) continue;
    // The writer we waited for has renamed or removed its draft.
    struct stat held, named;
    if (fstat(descriptor, &held) == 0 && lstat(path, &named) == 0 && held.st_ino == named.st_ino)
      return descriptor;
    close(descriptor);
  }
}

static void draft_close(Draft *draft) {
  int cause = errno;
  if (draft->descriptor >= 0) close(draft->descriptor);
  free(draft->path);
  free(draft->target);
  *draft = (Draft){0};
  errno = cause;
}

bool draft_open(Draft *draft, const char *target) {
  Text path = {0};
  size_t folder = folder_length(target);
  text_format(&path, "%.*s.%.*s.draft", (int)folder, target, MAX_NAME_IN_DRAFT, target + folder);
  *draft = (Draft){.path = text_take(&path), .target = memory_copy_string(target)};
  arrange_removal();
  draft->descriptor = open_locked(draft->path);
  if (draft->descriptor < 0) {
    draft_close(draft);
    return false;
  }
  unfinished = draft->path;
  struct stat old;
  if (stat(target, &old) == 0) fchmod(draft->descriptor, (old.st_mode & 0777) | S_IRUSR | S_IWUSR);
  if (lseek(draft->descriptor, 0, SEEK_END) == 0) return true;
  if (ftruncate(draft->descriptor, 0) == 0 && lseek(draft->descriptor, 0, SEEK_SET) == 0)
    return true;
  draft_discard(draft);
  return false;
}

bool draft_publish(Draft *draft) {
  if (fsync(draft->descriptor) != 0) {
    draft_discard(draft);
    return false;
  }
  // Once renamed, the draft's name may be another process's, which no signal must remove.
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  bool renamed = rename(draft->path, draft->target) == 0;
  if (renamed) unfinished = NULL;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  if (!renamed) {
    draft_discard(draft);
    return false;
  }
  draft->target[folder_length(draft->target)] = '\0';
  int folder = open(draft->target, O_RDONLY | O_CLOEXEC);
  if (folder >= 0) {
    fsync(folder);
    close(folder);
  }
  draft_close(draft);
  return true;
}

void draft_discard(Draft *draft) {
  if (!draft->path) return;
  int cause = errno;
  unfinished = NULL;
  unlink(draft->path);
  errno = cause;
  draft_close(draft);
}

bool draft_target_is_database(const char *path) {
  static const char magic[] = "SQLite format 3";
  char start[sizeof magic];
  int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  bool matches = read(descriptor, start, sizeof start) == sizeof start &&
                 memcmp(start, magic, sizeof start) == 0;
  close(descriptor);
  return matches;
}
