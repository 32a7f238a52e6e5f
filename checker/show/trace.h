// Recovers the run of a program from its derivation.
#ifndef WARRANT_TRACE_H
#define WARRANT_TRACE_H

#include "checker/show/outline.h"

typedef struct {
  StepId step;
  // The whole term before the step, with the redex between print.h's marks; for a big step, its
  // judgment.
  char *text;
} TraceLine;

typedef struct {
  VECTOR(TraceLine) lines;
  bool cut_short;
} Trace;

// The reduction steps under `root`, in order, each in about `width` characters. The caller frees
// the result with trace_free().
Trace trace_of(const Outline *outline, StepId root, size_t width);
void trace_free(Trace *trace);

#endif
