// Turns source files into the programs that a random audit starts from.
//
// A seed is one statement in the first audited form, after the declarations before it. Every closed
// subterm that fits that form is a seed too, which gives many small ones.
#include "checker/audit/seeds.h"

#include "checker/audit/baseline.h"
#include "checker/base/bundle.h"
#include "checker/frontends/frontend.h"
#include "checker/search/checking.h"

#include <string.h>

enum { MAX_SEEDS = 20000 };

typedef struct {
  Seeds *seeds;
  Trial trial;
  const PropertyLine *form;
  Terms declarations; // Those accepted so far in this file.
  Table fingerprints;
  Tree tree;
  bool has_own_syntax;
} Gathering;

static void add_seed(Gathering *gathering, Term statement, bool even_if_rejected) {
  Seeds *seeds = gathering->seeds;
  Trial *trial = &gathering->trial;
  Term program = term_list(&statement, 1);
  for (size_t i = gathering->declarations.count; i-- > 0;)
    program = term_cons(gathering->declarations.items[i], program);
  program = statement_prune(program);
  if (gathering->fingerprints.count >= MAX_SEEDS || trial_has_tried(trial, program) ||
      !tree_from_program(&gathering->tree, &seeds->grammar, program) ||
      table_get(&gathering->fingerprints, tree_fingerprint(&gathering->tree)))
    return;
  table_put(&gathering->fingerprints, tree_fingerprint(&gathering->tree), 1);
  if (!trial_run(trial, program, gathering->tree.count)) {
    if (even_if_rejected) VECTOR_PUSH(seeds->rejected, tree_copy(&gathering->tree));
  } else if (trial->run.flaw != FLAW_NONE) {
    VECTOR_PUSH(seeds->flawed, tree_copy(&gathering->tree));
  } else {
    trial_cover(trial);

    for (uint32_t rule = 0; rule < RULE_SET_SIZE; rule++)
      if (rule_set_has(&trial->rules, rule))
        VECTOR_PUSH(seeds->users_of_rule[rule], (uint32_t)seeds->accepted.count);
    VECTOR_PUSH(seeds->accepted, tree_copy(&gathering->tree));
  }
}

// The same statement in the first audited form; 0 if it is not audited.
static Term in_first_form(const Gathering *gathering, Term statement) {
  const Property *property = gathering->seeds->grammar.property;
  Term terms[TERM_MAX_ARITY], named[PROPERTY_MAX_NAMES] = {0};
  const Judgment *judgment = statement_read(property->rules, statement, terms);
  const PropertyLine *form = property_form(property, judgment), *first = gathering->form;
  if (!form || form == first) return form ? statement : 0;
  for (uint32_t i = 0; i < claim_term_count(judgment); i++)
    named[form->words[judgment->inputs[i + judgment->takes_environment]].name] = terms[i];
  named[0] = 0;
  judgment = first->judgment;
  for (uint32_t i = 0; i < claim_term_count(judgment); i++) {
    PropertyWord word = first->words[judgment->inputs[i + judgment->takes_environment]];
    terms[i] = word.constant ? word.constant : named[word.name];
    if (!terms[i]) return statement;
  }
  return statement_make(judgment->head, claim_term_count(judgment), terms);
}

// Tries each closed subterm of the statement in the first form, as its last input that is no list
// or map. The other inputs come from `model`, which may be 0 if there are none.
static void add_subterms(Gathering *gathering, Term statement, Term model) {
  const Judgment *judgment = gathering->form->judgment;
  uint32_t count = claim_term_count(judgment);
  Term terms[TERM_MAX_ARITY];
  if (count == 0 || (count > 1 && (!model || statement_head(model) != judgment->head))) return;
  if (count > 1) statement_read(gathering->seeds->grammar.rules, model, terms);
  uint32_t at = count - 1;
  while (at > 0 &&
         judgment->sorts[judgment->inputs[at + judgment->takes_environment]]->kind != SORT_DATA)
    at--;
  CategoryId wanted = gathering->seeds->grammar.heads[judgment->head].arguments[at];
  Tree tree = {0};
  if (tree_add_term(&tree, &gathering->seeds->grammar, statement, CATEGORY_STATEMENT)) {
    tree_measure(&tree);
    for (const Node *node = tree.items; node < tree.items + tree.count; node++) {
      if (node->category != wanted) continue;
      terms[at] = tree_to_term(node, &gathering->seeds->grammar, TREE_NO_REPAIR);
      if (terms[at])
        add_seed(gathering, statement_make(judgment->head, count, terms), node->parent == 0);
    }
  }
  free(tree.items);
}

static void observe(Gathering *gathering, Term statement) {
  Grammar *grammar = &gathering->seeds->grammar;
  Tree *tree = &gathering->tree;
  tree->count = 0;
  if (!tree_add_term(tree, grammar, statement, CATEGORY_STATEMENT)) return;
  tree_measure(tree);
  for (const Node *node = tree->items; node < tree->items + tree->count; node++) {
    if (node->head == HEAD_INT || node->head == HEAD_STRING)
      grammar_observe_atom(grammar, node->category, node->value);
    const Node *child = node + 1;
    for (uint32_t position = 0; position < node->count; position++, child += child->size)
      grammar_observe(grammar, node->head, position, child->head);
  }
}

static void add_program(Gathering *gathering, const Program *program) {
  gathering->declarations.count = 0;
  Term environment = program->rules->first_environment;
  for (size_t i = 0; i < program->statements.count; i++) {
    const Statement *parsed = &program->statements.items[i];
    if (parsed->fault) continue;
    Term terms[TERM_MAX_ARITY];
    uint32_t count = claim_term_count(parsed->judgment);
    for (uint32_t input = 0; input < count; input++) terms[input] = parsed->terms[input]->term;
    Term statement = statement_make(parsed->judgment->head, count, terms);
    observe(gathering, statement);
    Term audited = in_first_form(gathering, statement);
    if (audited) add_seed(gathering, audited, true);
    add_subterms(gathering, statement, audited);
    Term extended = trial_declare(&gathering->trial, statement, environment, TREE_MAX_NODES);
    if (extended && extended != environment) {
      environment = extended;
      VECTOR_PUSH(gathering->declarations, statement);
    }
  }
}

static bool add_source(Gathering *gathering, Source *source, Text *error) {
  if (!source) return false;
  const Rules *rules = gathering->seeds->grammar.rules;
  const Frontend *frontend = frontend_for_path(source->name);
  if (!frontend) frontend = frontend_for_rules(rules);
  Program *program = frontend_parse(frontend, rules, source, error);
  if (program) {
    gathering->has_own_syntax |= frontend != frontend_named("terms");
    add_program(gathering, program);
    program_free(program);
  }
  source_free(source);
  trial_tidy(&gathering->trial);
  return program;
}

// Whether the path is corpus/NAME/FILE for these rules or for a shipped file that they extend.
static bool is_in_corpus(const Rules *rules, const char *path) {
  static const char corpus[] = "corpus/";
  if (strncmp(path, corpus, strlen(corpus)) != 0) return false;
  const char *name = path + strlen(corpus), *slash = strchr(name, '/');
  if (!slash || strchr(slash + 1, '/')) return false;
  size_t length = (size_t)(slash - name);
  for (size_t i = 0; i < rules->lineage.count; i++)
    if (strlen(rules->lineage.items[i]) == length && !memcmp(rules->lineage.items[i], name, length))
      return true;
  return false;
}

static void add_corpus(Gathering *gathering) {
  // A variant may have dropped syntax that some of the files use; those are passed over.
  Text ignored = {0};
  for (size_t i = 0; bundled_files[i][0]; i++) {
    const char *path = bundled_files[i][0], *text = bundled_files[i][1];
    if (is_in_corpus(gathering->seeds->grammar.rules, path))
      add_source(gathering, source_decode(path, text, strlen(text), &ignored), &ignored);
  }
  text_free(&ignored);
}

static void compare_with_baseline(Seeds *seeds, const TrialSetting *setting) {
  bool *rejected = memory_zeroed(seeds->accepted.count + 1, sizeof *rejected);
  baseline_rejects(setting, &seeds->grammar, seeds->accepted.items, seeds->accepted.count,
                   rejected);
  for (size_t i = 0; i < seeds->accepted.count; i++)
    if (rejected[i]) VECTOR_PUSH(seeds->only_here, tree_copy(&seeds->accepted.items[i]));
  free(rejected);
  const Rules *rules = setting->property->rules;
  for (uint32_t i = 0; i < rules->rules.count; i++)
    if (baseline_lacks(setting->baseline, rules->rules.items[i]))
      VECTOR_PUSH(seeds->changed, i % RULE_SET_SIZE);
}

bool seeds_gather(Seeds *seeds, const TrialSetting *setting, const SeedSources *sources,
                  Text *error) {
  *seeds = (Seeds){0};
  grammar_start(&seeds->grammar, setting->property);
  Gathering gathering = {.seeds = seeds, .form = setting->property->lines[LINE_AUDIT].items};
  trial_open(&gathering.trial, setting);
  if (!sources->without_corpus) add_corpus(&gathering);
  // What a whole corpus never spells is syntax that only a running program has.
  bool seen_only = gathering.has_own_syntax;
  bool read = true;
  for (size_t i = 0; read && i < sources->path_count; i++)
    read = add_source(&gathering, source_read(sources->paths[i], error), error);
  grammar_finish(&seeds->grammar, seen_only);
  seeds->features = gathering.trial.features;
  gathering.trial.features = (Table){0};
  trial_close(&gathering.trial);
  if (setting->baseline) compare_with_baseline(seeds, setting);
  table_free(&gathering.fingerprints);
  free(gathering.declarations.items);
  free(gathering.tree.items);
  return read;
}

void seeds_free_trees(Trees *trees) {
  for (size_t i = 0; i < trees->count; i++) free(trees->items[i].items);
  free(trees->items);
}

void seeds_free(Seeds *seeds) {
  seeds_free_trees(&seeds->accepted);
  for (size_t rule = 0; rule < RULE_SET_SIZE; rule++) free(seeds->users_of_rule[rule].items);
  seeds_free_trees(&seeds->rejected);
  seeds_free_trees(&seeds->only_here);
  seeds_free_trees(&seeds->flawed);
  free(seeds->changed.items);
  table_free(&seeds->features);
  grammar_free(&seeds->grammar);
}
