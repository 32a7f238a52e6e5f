// Derivations: a DAG of steps, each after its premises.
#include "checker/search/proof.h"

StepId proof_add(Proof *proof, StepStatus status, const Rule *rule, Term goal, const Term *outputs,
                 const StepId *premises, uint32_t premise_count) {
  uint32_t output_count = status == STEP_PROVED ? rule->conclusion.judgment->output_count : 0;
  if (proof->words.count + premise_count > UINT32_MAX / 2 || proof->steps.count > UINT32_MAX / 2)
    fatal("past the limit of 2^31 steps and premises in one program");
  if (!proof->steps.count) VECTOR_PUSH(proof->steps, (Step){0});
  VECTOR_PUSH(proof->steps, (Step){.goal = goal,
                                   .data = (uint32_t)proof->words.count,
                                   .premise_count = premise_count,
                                   .rule = (uint16_t)(rule ? rule->index : PROOF_NO_RULE),
                                   .status = (uint8_t)status,
                                   .output_count = (uint8_t)output_count});
  VECTOR_RESERVE(proof->words, output_count + premise_count);
  for (uint32_t i = 0; i < output_count; i++) proof->words.items[proof->words.count++] = outputs[i];
  for (uint32_t i = 0; i < premise_count; i++)
    proof->words.items[proof->words.count++] = premises[i];
  return (StepId)proof->steps.count - 1;
}

void proof_set_note(Proof *proof, StepId step, const char *note) {
  VECTOR_PUSH(proof->notes, memory_copy_string(note));
  table_put(&proof->note_of_step, step, (uint32_t)proof->notes.count);
}

void proof_free(Proof *proof) {
  for (size_t i = 0; i < proof->notes.count; i++) free(proof->notes.items[i]);
  free(proof->notes.items);
  free(proof->steps.items);
  free(proof->words.items);
  table_free(&proof->note_of_step);
  *proof = (Proof){.rules = proof->rules};
}

const Judgment *proof_judgment(const Proof *proof, StepId step) {
  return rules_judgment_of(proof->rules, proof_step(proof, step)->goal);
}

const Rule *proof_rule(const Proof *proof, StepId step) {
  uint16_t index = proof_step(proof, step)->rule;
  return index == PROOF_NO_RULE ? NULL : proof->rules->rules.items[index];
}

const char *proof_note(const Proof *proof, StepId step) {
  uint32_t found = table_get(&proof->note_of_step, step);
  return found ? proof->notes.items[found - 1] : NULL;
}

void proof_terms(const Proof *proof, StepId step, Term terms[TERM_MAX_ARITY]) {
  const Judgment *judgment = proof_judgment(proof, step);
  const Step *found = proof_step(proof, step);
  for (uint32_t i = 0; i < judgment->input_count; i++)
    terms[judgment->inputs[i]] = term_child(found->goal, i);
  for (uint32_t i = 0; i < judgment->output_count; i++)
    terms[judgment->outputs[i]] = found->output_count ? proof_output(proof, step, i) : 0;
}
