// Makes a counterexample small: greedy cuts first, then random changes to leave a local minimum.
#include "checker/audit/shrink.h"

#include "checker/audit/baseline.h"
#include "checker/audit/vary.h"
#include "checker/search/certificate.h"

enum { MAX_TRIALS = 40000, RANDOM_CHANGES = 3000, MAX_HOISTS = 40, NODE_WEIGHT = 1 << 24 };
enum { SMALL_ENOUGH = 24, DETOURS = 5, DETOUR_SLACK = 12 };

typedef struct {
  const Grammar *grammar;
  Trial trial;
  Varier varier;
  Flaw flaw;
  Tree *best, draft, replacement, candidate;
  uint32_t trials;
  uint64_t slack; // By how many nodes the next program may be larger than `best`.
} Shrinker;

// Fewer nodes first; then smaller numbers and shorter names.
static uint64_t weight_of(const Tree *tree) {
  uint64_t weight = (uint64_t)tree->count * NODE_WEIGHT;
  for (const Node *node = tree->items; node < tree->items + tree->count; node++) {
    if (node->head == HEAD_INT) weight += node->value == 0 ? 0 : node->value == 1 ? 1 : 2;
    if (node->head == HEAD_STRING) weight += symbol_length((Symbol)node->value) > 1;
  }
  return weight;
}

static bool try_program(Shrinker *shrinker, Term program) {
  Trial *trial = &shrinker->trial;
  bool better =
      program && shrinker->trials < MAX_TRIALS &&
      tree_from_program(&shrinker->candidate, shrinker->grammar, program) &&
      weight_of(&shrinker->candidate) < weight_of(shrinker->best) + shrinker->slack * NODE_WEIGHT &&
      !trial_has_tried(trial, program);
  if (better) {
    shrinker->trials++;
    better = trial_run(trial, program, shrinker->best->count) && trial->run.flaw >= shrinker->flaw;
  }
  if (better && trial->setting.baseline) {
    trial_pause(trial);
    better = !baseline_shares_flaw(&trial->setting, shrinker->grammar, &shrinker->candidate);
    trial_resume(trial);
  }
  if (better) {
    Tree old = *shrinker->best;
    *shrinker->best = shrinker->candidate;
    shrinker->candidate = old;
    shrinker->flaw = trial->run.flaw;
  }
  trial_tidy(trial);
  return better;
}

// Tries the replacement in all the places that equal the node, and then at the node alone.
static bool try_replacement(Shrinker *shrinker, const Node *node) {
  for (int everywhere = 1; everywhere >= 0 && shrinker->trials < MAX_TRIALS; everywhere--) {
    shrinker->draft.count = 0;
    tree_add_replacing(&shrinker->draft, shrinker->best->items, node, &shrinker->replacement,
                       everywhere);
    if (try_program(shrinker, tree_to_term(shrinker->draft.items, shrinker->grammar, 1)))
      return true;
  }
  return false;
}

static bool try_deleting(Shrinker *shrinker, const Node *node) {
  uint32_t count = node->count - (node == shrinker->best->items);
  for (uint32_t i = count; tree_is_collection(node) && i-- > 0;) {
    shrinker->replacement.count = 0;
    tree_add_without(&shrinker->replacement, node, tree_child(node, i));
    if (try_replacement(shrinker, node)) return true;
  }
  return false;
}

static bool try_hoisting(Shrinker *shrinker, const Node *node) {
  int hoists = 0;
  for (const Node *inner = node + 1; inner < node + node->size && hoists < MAX_HOISTS; inner++) {
    if (inner->category != node->category) continue;
    hoists++;
    shrinker->replacement.count = 0;
    tree_add(&shrinker->replacement, inner);
    if (try_replacement(shrinker, node)) return true;
  }
  return false;
}

static bool try_atoms(Shrinker *shrinker, const Node *node) {
  static const char letters[] = "abcdefgh";
  if (node->head != HEAD_INT && node->head != HEAD_STRING) return false;
  // A front end may tell classes from variables by their first letter, which is therefore kept.
  for (int64_t i = 0; i < (node->head == HEAD_INT ? 2 : (int64_t)sizeof letters - 1); i++) {
    Node atom = *node;
    atom.value = i;
    if (node->head == HEAD_STRING) {
      char first = *symbol_text((Symbol)node->value);
      char letter = (char)(first >= 'A' && first <= 'Z' ? letters[i] - 'a' + 'A' : letters[i]);
      atom.value = symbol_from_bytes(&letter, 1);
    }
    shrinker->replacement.count = 0;
    VECTOR_PUSH(shrinker->replacement, atom);
    if (try_replacement(shrinker, node)) return true;
  }
  return false;
}

static bool try_leaves(Shrinker *shrinker, const Node *node) {
  if (node->size == 1 || node->category < CATEGORY_FIRST_SORT) return false;
  Request request = {.program = shrinker->best, .site = node, .category = node->category};
  for (int attempt = 0; attempt < 8; attempt++) {
    shrinker->replacement.count = 0;
    if (generate_subtree(&shrinker->varier.generator, &request, &shrinker->replacement) &&
        shrinker->replacement.count < node->size && try_replacement(shrinker, node))
      return true;
  }
  return false;
}

static bool sweep(Shrinker *shrinker, bool (*attempt)(Shrinker *, const Node *)) {
  bool shrank = false;
  for (size_t at = 0; at < shrinker->best->count; at++)
    while (at < shrinker->best->count && attempt(shrinker, &shrinker->best->items[at]))
      shrank = true;
  return shrank;
}

// The program with the outputs of a step in place of the inputs that they succeed.
static Term after_step(const Shrinker *shrinker, const Fact *step, Term program) {
  const Property *property = shrinker->trial.setting.property;
  Term terms[TERM_MAX_ARITY], earlier = term_nil();
  for (; term_head(term_child(program, 1)) == HEAD_CONS; program = term_child(program, 1))
    earlier = term_cons(term_child(program, 0), earlier);
  const Judgment *judgment = statement_read(property->rules, term_child(program, 0), terms);
  const PropertyLine *form = property_form(property, judgment);
  for (uint32_t i = 0; i < claim_term_count(judgment); i++) {
    uint32_t next =
        property->primed[form->words[judgment->inputs[i + judgment->takes_environment]].name];
    for (uint32_t output = 0; next && output < step->line->judgment->output_count; output++)
      if (step->line->words[step->line->judgment->outputs[output]].name == next)
        terms[i] = proof_output(&shrinker->trial.proof, step->step, output);
  }
  program =
      term_cons(statement_make(judgment->head, claim_term_count(judgment), terms), term_nil());
  for (; term_head(earlier) == HEAD_CONS; earlier = term_child(earlier, 1))
    program = term_cons(term_child(earlier, 0), program);
  return program;
}

static bool has_only_source_syntax(Shrinker *shrinker, Term program) {
  if (!tree_from_program(&shrinker->draft, shrinker->grammar, program)) return false;
  for (size_t i = 0; i < shrinker->draft.count; i++) {
    const Node *node = &shrinker->draft.items[i];
    if (node->head >= HEAD_FIRST_DECLARED && node->category != CATEGORY_STATEMENT &&
        shrinker->grammar->heads[node->head].weight == 0)
      return false;
  }
  return true;
}

// The term before the step that goes wrong is a counterexample too.
static bool try_reduct(Shrinker *shrinker) {
  Trial *trial = &shrinker->trial;
  Term program = tree_to_term(shrinker->best->items, shrinker->grammar, TREE_NO_REPAIR);
  if (!trial_run(trial, program, shrinker->best->count)) return false;
  const Fact *last = NULL, *before_last = NULL;
  for (size_t i = 0;
       i < trial->run.facts.count && trial->run.facts.items[i].verdict != VERDICT_REJECTED; i++)
    if (trial->run.facts.items[i].line->kind == LINE_STEP &&
        trial->run.facts.items[i].verdict == VERDICT_ACCEPTED) {
      before_last = last;
      last = &trial->run.facts.items[i];
    }
  if (!before_last) return false;
  program = after_step(shrinker, before_last, program);
  return has_only_source_syntax(shrinker, program) && try_program(shrinker, program);
}

static bool change_at_random(Shrinker *shrinker) {
  for (int i = 0; i < RANDOM_CHANGES; i++)
    if (try_program(shrinker, vary_program(&shrinker->varier, shrinker->best, shrinker->best)))
      return true;
  return false;
}

static void descend(Shrinker *shrinker) {
  for (bool shrank = true; shrank && shrinker->trials < MAX_TRIALS;) {
    shrank = sweep(shrinker, try_deleting);
    shrank |= sweep(shrinker, try_hoisting);
    shrank |= sweep(shrinker, try_leaves);
    shrank |= try_reduct(shrinker);
    shrank = shrank || change_at_random(shrinker) || sweep(shrinker, try_atoms);
  }
}

// Moves to a counterexample that may be larger, and stays only if that shrinks further.
static void take_detour(Shrinker *shrinker, bool by_reduction) {
  Tree before = tree_copy(shrinker->best);
  Flaw flaw = shrinker->flaw;
  shrinker->slack = by_reduction ? TREE_MAX_NODES : DETOUR_SLACK;
  bool moved = by_reduction && try_reduct(shrinker);
  for (int i = 0; !by_reduction && i < DETOURS; i++) moved |= change_at_random(shrinker);
  shrinker->slack = 0;
  // Forgets what has been tried, which may now be an improvement.
  trial_pause(&shrinker->trial);
  trial_resume(&shrinker->trial);
  if (moved) descend(shrinker);
  if (weight_of(shrinker->best) > weight_of(&before) && shrinker->flaw == flaw) {
    shrinker->best->count = 0;
    tree_add(shrinker->best, before.items);
  }
  free(before.items);
}

Flaw shrink_program(Tree *program, Flaw flaw, const Grammar *grammar, const TrialSetting *setting) {
  Shrinker shrinker = {
      .grammar = grammar, .varier.generator.grammar = grammar, .flaw = flaw, .best = program};
  trial_open(&shrinker.trial, setting);
  descend(&shrinker);
  for (int i = 0; i < DETOURS && program->count > SMALL_ENOUGH; i++) take_detour(&shrinker, i == 0);
  trial_close(&shrinker.trial);
  vary_free(&shrinker.varier);
  free(shrinker.draft.items);
  free(shrinker.replacement.items);
  free(shrinker.candidate.items);
  return shrinker.flaw;
}
