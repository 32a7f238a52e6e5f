// Derivations: a DAG of steps, each after its premises.
#ifndef WARRANT_PROOF_H
#define WARRANT_PROOF_H

#include "checker/rules/rules.h"
#include "checker/terms/table.h"

typedef uint32_t StepId; // 0 is no step.
typedef enum { STEP_PROVED, STEP_FAILED, STEP_UNDECIDED } StepStatus;

enum { PROOF_NO_RULE = 0xffff };

typedef struct {
  Term goal;     // The judgment's head and the inputs.
  uint32_t data; // Where its outputs, then its premises, are in Proof.words.
  uint32_t premise_count;
  StepId next_answer; // The search's next proof of the same goal.
  uint16_t rule;
  uint8_t status, output_count; // An unproved step has no outputs.
} Step;

// Start with {.rules = rules}. The search also leaves steps here that no claim reaches.
typedef struct {
  const Rules *rules;
  VECTOR(Step) steps; // By id.
  VECTOR(uint32_t) words;
  Table note_of_step;
  VECTOR(char *) notes;
} Proof;

// Copies the outputs, which only a proved step has, and the premises. `rule` may be NULL for an
// unproved step.
StepId proof_add(Proof *proof, StepStatus status, const Rule *rule, Term goal, const Term *outputs,
                 const StepId *premises, uint32_t premise_count);
// Copies the note.
void proof_set_note(Proof *proof, StepId step, const char *note);
void proof_free(Proof *proof);

static inline const Step *proof_step(const Proof *proof, StepId step) {
  return &proof->steps.items[step];
}
static inline Term proof_output(const Proof *proof, StepId step, uint32_t index) {
  return proof->words.items[proof_step(proof, step)->data + index];
}
static inline StepId proof_premise(const Proof *proof, StepId step, uint32_t index) {
  return proof_output(proof, step, proof_step(proof, step)->output_count + index);
}
const Judgment *proof_judgment(const Proof *proof, StepId step);
// These two may return NULL.
const Rule *proof_rule(const Proof *proof, StepId step);
const char *proof_note(const Proof *proof, StepId step);
// Fills in a term for each position of the judgment; 0 for the outputs of an unproved step.
void proof_terms(const Proof *proof, StepId step, Term terms[TERM_MAX_ARITY]);

#endif
