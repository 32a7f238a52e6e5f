// The programs that a batch varies: the seeds, and the best of what it has made itself.
#ifndef WARRANT_POOL_H
#define WARRANT_POOL_H

#include "checker/audit/dice.h"
#include "checker/audit/seeds.h"

// Holds one program for each set of rules used, so that no one family can crowd out the rest.
typedef struct {
  Trees programs;
  Table place_of_rules;
} Archive;

typedef struct {
  const Seeds *seeds;
  Dice *dice;
  Trees novel, recent;
  Trees by_rule[RULE_SET_SIZE]; // Each program is filed under the rarest rule that it uses.
  uint32_t uses[RULE_SET_SIZE];
  Heads filled; // The rules that have some.
  // For a variant: the programs that use a rule it changed, and those that its baseline rejects.
  // Heirs are suspects that were made from suspects.
  Archive near_change[RULE_SET_SIZE], suspects, heirs;
  bool picked_suspect; // The last pick was a suspect or an heir.
} Pool;

// What the pool needs to know of a program, should it prove to be a suspect.
typedef struct {
  RuleSet rules;
  bool is_heir;
} Pedigree;

void pool_start(Pool *pool, const Seeds *seeds, Dice *dice);
// The result is valid until the next offer. NULL asks for a program to be invented.
const Tree *pool_pick(Pool *pool);
// May keep a copy of the program that the trial has just run and covered. `parent_size` is that of
// the program it was made from.
void pool_offer(Pool *pool, const Tree *program, const Trial *trial, size_t parent_size);
// May keep a copy of a program that the baseline rejects.
void pool_offer_suspect(Pool *pool, const Tree *program, const Pedigree *pedigree);
void pool_free(Pool *pool);

#endif
