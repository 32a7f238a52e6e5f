// The programs that a random audit starts from, and the grammar that they teach.
#ifndef WARRANT_SEEDS_H
#define WARRANT_SEEDS_H

#include "checker/audit/tree.h"
#include "checker/audit/trial.h"

typedef VECTOR(Tree) Trees;

// Where the seeds come from.
typedef struct {
  bool without_corpus;
  char *const *paths; // The user's files.
  size_t path_count;
} SeedSources;

typedef struct {
  Grammar grammar;
  Trees accepted, rejected;
  Heads users_of_rule[RULE_SET_SIZE]; // Places in `accepted`.
  Trees only_here;                    // Copies of the accepted ones that the baseline rejects.
  Heads changed; // The places, in a RuleSet, of the rules that the baseline lacks.
  Trees flawed;  // Counterexamples as they stand. They are reported and never varied.
  Table features;
} Seeds;

// Reads the corpus of the rules and of those they extend, but no flaws/, and the user's files.
// Returns false if one of the latter cannot be read. Either way the caller frees the seeds.
bool seeds_gather(Seeds *seeds, const TrialSetting *setting, const SeedSources *sources,
                  Text *error);
void seeds_free(Seeds *seeds);
// Frees each tree and the list.
void seeds_free_trees(Trees *trees);

#endif
