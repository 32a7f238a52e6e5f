// What every format shows of a stored program: the chosen derivations, with bookkeeping folded.
#ifndef WARRANT_OUTLINE_H
#define WARRANT_OUTLINE_H

#include "certs/store.h"
#include "checker/render/print.h"

typedef VECTOR(StepId) StepIds;

typedef struct {
  uint64_t depth, width, trace_length; // 0 for no limit.
  bool unfolded, colour;
} ShowOptions;

typedef struct {
  const Claim *claim; // NULL if a step was chosen by itself.
  StepId step;        // 0 for a claim that has no derivation.
} Root;

typedef struct {
  int64_t program; // Its id in the database.
  const StoredProgram *stored;
  const Proof *proof;
  ShowOptions options;
  Names names;
  VECTOR(Root) roots;
  bool *has_shown_part; // By step: it is not folded, or some step above it is not.
  bool *reduces;        // By step: it is a reduction, or some step above it is.
  bool *runs;           // By step: its judgment, or that of some step above it, is marked @runs.
} Outline;

// The outline starts with no roots. The program must outlive it.
void outline_start(Outline *outline, int64_t program, const StoredProgram *stored,
                   ShowOptions options);
void outline_free(Outline *outline);

// The step's id in the database.
int64_t outline_id(const Outline *outline, StepId step);
// The rule's name, or words that say there is none.
const char *outline_rule_name(const Outline *outline, StepId step);
bool outline_is_bookkeeping(const Proof *proof, StepId step);
bool outline_is_reduction(const Proof *proof, StepId step);
// Sets `premises` to those that are shown: a folded step gives way to its own.
void outline_premises(const Outline *outline, StepId step, StepIds *premises);
// Sets `steps` to all that are shown within the depth, each once, roots first.
void outline_steps(const Outline *outline, StepIds *steps);

Printer outline_printer(const Outline *outline, size_t width);
// Adds the step's conclusion in at most `width` characters, cutting the longest parts first.
void outline_conclusion(Text *out, const Outline *outline, StepId step, size_t width);
// Adds the string in at most `width` characters; 0 is any width.
void outline_cut(Text *out, const char *string, size_t width);
// Adds stored text with its line ends kept, and no other control character.
void outline_add_lines(Text *out, const char *text);
// Adds "name:line: verdict: statement" on one line.
void outline_heading(Text *out, const Outline *outline, const Root *root, size_t width);

#endif
