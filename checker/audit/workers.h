// Runs numbered jobs in child processes, and hands their results back in order.
//
// Terms live in one arena for the process, so threads cannot share the work.
#ifndef WARRANT_WORKERS_H
#define WARRANT_WORKERS_H

#include "checker/base/text.h"

typedef struct {
  uint64_t count;    // The jobs are numbered from 0.
  uint64_t parallel; // How many may run at once; 0 for one on each core.
  void *context;
  // Runs in a child, which must leave any open database alone.
  void (*work)(void *context, uint64_t job, Text *result);
  // Runs in this process, for each job in order. Returning false cancels the rest.
  bool (*collect)(void *context, uint64_t job, const Text *result);
} Workers;

// Exits with a message if a child cannot be started or dies.
void workers_run(const Workers *workers);

#endif
