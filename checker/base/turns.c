// Processes that take turns: a ring of pipes with one byte going round.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for sched_getaffinity().
#include "checker/base/turns.h"

#include "checker/base/memory.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

size_t turns_cores(void) {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) ? 1 : (size_t)CPU_COUNT(&cores);
}

static void open_pipe(int ends[2]) {
  if (pipe(ends)) fatal("cannot start a worker: %s", strerror(errno));
}

Turns turns_start(size_t count) {
  Turns turns = {.count = count, .from_previous = -1, .to_next = -1};
  if (count == 1) return turns;
  fflush(NULL);
  int closing[2];
  open_pipe(closing);
  turns.from_previous = closing[0];
  turns.to_next = closing[1];
  turns_pass(&turns); // The first turn is waiting for worker 0.
  // Each new worker goes in just after worker 0, so the last is made first.
  for (size_t index = count - 1; index; index--) {
    int link[2];
    open_pipe(link);
    pid_t child = fork();
    if (child < 0) fatal("cannot start a worker: %s", strerror(errno));
    close(child ? link[0] : link[1]);
    close(child ? turns.to_next : turns.from_previous);
    if (!child) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      return (Turns){index, count, link[0], turns.to_next, 0};
    }
    turns.to_next = link[1];
  }
  return turns;
}

void turns_wait(Turns *turns) {
  if (turns->count == 1 || read(turns->from_previous, &turns->token, 1) == 1) return;
  if (turns->index) _exit(2);
  fatal("a worker stopped before its files were done");
}

void turns_pass(Turns *turns) {
  if (turns->count == 1) return;
  if (fflush(stdout)) fatal("cannot write to standard output");
  void (*handler)(int) = signal(SIGPIPE, SIG_IGN);
  if (write(turns->to_next, &turns->token, 1) != 1)
    fatal("a worker stopped before its files were done");
  signal(SIGPIPE, handler);
}

bool turns_finish(Turns *turns) {
  if (turns->index) return false;
  turns_wait(turns);
  for (size_t i = 1; i < turns->count; i++) {
    int status = 0;
    if (wait(&status) < 0 || status) fatal("a worker did not end well");
  }
  return true;
}
