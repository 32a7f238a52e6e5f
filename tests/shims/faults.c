// A library for LD_PRELOAD that makes one chosen moment of a run go wrong.
//
// FAULT names what happens, and FAULT_AT the call, counted from 1, at which it does:
//   kill, interrupt  SIGKILL or SIGINT before that change to a file
//   full             that write to a file, and each later one, finds no space
//   allocation       that allocation fails
// With FAULT_AT=0 nothing goes wrong, and the number of such calls is printed at exit.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): it declares RTLD_NEXT.

#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The C library names its parameters in its own way.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
#define REAL(function) (__extension__(__typeof__(&(function))) dlsym(RTLD_NEXT, #function))

static atomic_long calls;
static long chosen;
static bool fills_disk, fails_allocation;
static int signal_number;

__attribute__((constructor)) static void read_settings(void) {
  const char *fault = getenv("FAULT"), *at = getenv("FAULT_AT");
  if (!fault || !at) return;
  chosen = strtol(at, NULL, 10);
  fills_disk = strcmp(fault, "full") == 0;
  fails_allocation = strcmp(fault, "allocation") == 0;
  if (strcmp(fault, "kill") == 0) signal_number = SIGKILL;
  if (strcmp(fault, "interrupt") == 0) signal_number = SIGINT;
}

__attribute__((destructor)) static void report_calls(void) {
  if (!chosen) fprintf(stderr, "calls: %ld\n", (long)calls);
}

static void before_change(void) {
  if (signal_number && ++calls == chosen) raise(signal_number);
}

static bool write_fails(int descriptor) {
  if (descriptor <= STDERR_FILENO) return false;
  before_change();
  if (!fills_disk || ++calls < chosen || !chosen) return false;
  errno = ENOSPC;
  return true;
}

static bool allocation_fails(void) {
  if (!fails_allocation || ++calls != chosen) return false;
  errno = ENOMEM;
  return true;
}

ssize_t write(int descriptor, const void *bytes, size_t size) {
  return write_fails(descriptor) ? -1 : REAL(write)(descriptor, bytes, size);
}

ssize_t pwrite64(int descriptor, const void *bytes, size_t size, off64_t offset) {
  return write_fails(descriptor) ? -1 : REAL(pwrite64)(descriptor, bytes, size, offset);
}

int ftruncate64(int descriptor, off64_t size) {
  before_change();
  return REAL(ftruncate64)(descriptor, size);
}

int rename(const char *from, const char *to) {
  before_change();
  return REAL(rename)(from, to);
}

int unlink(const char *path) {
  before_change();
  return REAL(unlink)(path);
}

void *malloc(size_t size) {
  static void *(*real)(size_t);
  if (!real) real = REAL(malloc);
  return allocation_fails() ? NULL : real(size);
}

void *calloc(size_t count, size_t size) {
  static void *(*real)(size_t, size_t);
  if (!real) real = REAL(calloc);
  return allocation_fails() ? NULL : real(count, size);
}

void *realloc(void *block, size_t size) {
  static void *(*real)(void *, size_t);
  if (!real) real = REAL(realloc);
  return allocation_fails() ? NULL : real(block, size);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
