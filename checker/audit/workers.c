// Runs numbered jobs in child processes, and hands their results back in order.
#include "checker/audit/workers.h"

#include "checker/base/turns.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_PARALLEL = 512, MIN_WINDOW = 256, READ_SIZE = 1 << 16 };

typedef struct {
  pid_t process; // 0 once it has ended.
  Text result;
} Job;

// Job N has the place N % window, from its start until it is collected.
typedef struct {
  const Workers *workers;
  Job *jobs;
  struct pollfd *pipes;
  size_t window, running;
  uint64_t started, collected;
} Crew;

static _Noreturn void work(const Crew *crew, int output) {
  for (size_t i = 0; i < crew->window; i++)
    if (crew->pipes[i].fd >= 0) close(crew->pipes[i].fd);
  Text result = {0};
  crew->workers->work(crew->workers->context, crew->started, &result);
  for (size_t sent = 0; sent < result.length;) {
    ssize_t count = write(output, result.bytes + sent, result.length - sent);
    if (count < 0 && errno != EINTR) _exit(EXIT_FAILURE);
    if (count > 0) sent += (size_t)count;
  }
  _exit(EXIT_SUCCESS);
}

static void start_job(Crew *crew) {
  size_t place = crew->started % crew->window;
  int ends[2];
  fflush(NULL);
  pid_t process = pipe(ends) == 0 ? fork() : -1;
  if (process < 0) fatal("cannot start a process: %s; try a lower --jobs", strerror(errno));
  crew->pipes[place] = (struct pollfd){.fd = ends[0], .events = POLLIN};
  if (process == 0) work(crew, ends[1]);
  close(ends[1]);
  crew->jobs[place].process = process;
  crew->started++;
  crew->running++;
}

// Returns the status that wait() gives.
static int end_job(Crew *crew, size_t place) {
  int status = 0;
  close(crew->pipes[place].fd);
  crew->pipes[place].fd = -1;
  while (waitpid(crew->jobs[place].process, &status, 0) < 0 && errno == EINTR) continue;
  crew->jobs[place].process = 0;
  crew->running--;
  return status;
}

static void cancel_jobs(Crew *crew) {
  for (size_t place = 0; place < crew->window; place++) {
    if (crew->jobs[place].process) {
      kill(crew->jobs[place].process, SIGKILL);
      end_job(crew, place);
    }
    text_free(&crew->jobs[place].result);
  }
}

static void receive(Crew *crew) {
  static char buffer[READ_SIZE];
  if (poll(crew->pipes, crew->window, -1) < 0) {
    if (errno != EINTR) fatal("cannot wait for the audit's processes: %s", strerror(errno));
    return;
  }
  for (size_t place = 0; place < crew->window; place++) {
    if (crew->pipes[place].fd < 0 || !crew->pipes[place].revents) continue;
    ssize_t count = read(crew->pipes[place].fd, buffer, sizeof buffer);
    if (count > 0) text_add_bytes(&crew->jobs[place].result, buffer, (size_t)count);
    if (count > 0 || (count < 0 && errno == EINTR)) continue;
    int status = end_job(crew, place);
    if (status == 0 && count == 0) continue;
    cancel_jobs(crew);
    fatal("a process of the audit failed: %s",
          WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it sent no result");
  }
}

void workers_run(const Workers *workers) {
  uint64_t parallel = workers->parallel ? workers->parallel : turns_cores();
  if (parallel > MAX_PARALLEL) parallel = MAX_PARALLEL;
  Crew crew = {.workers = workers, .window = MIN_WINDOW + parallel};
  crew.jobs = memory_zeroed(crew.window, sizeof *crew.jobs);
  crew.pipes = memory_zeroed(crew.window, sizeof *crew.pipes);
  for (size_t place = 0; place < crew.window; place++) crew.pipes[place].fd = -1;
  for (bool wanted = true; wanted && crew.collected < workers->count;) {
    Job *next = &crew.jobs[crew.collected % crew.window];
    if (crew.collected < crew.started && !next->process) {
      wanted = workers->collect(workers->context, crew.collected++, &next->result);
      text_free(&next->result);
    } else if (crew.running < parallel && crew.started < workers->count &&
               crew.started - crew.collected < crew.window) {
      start_job(&crew);
    } else {
      receive(&crew);
    }
  }
  cancel_jobs(&crew);
  free(crew.jobs);
  free(crew.pipes);
}
