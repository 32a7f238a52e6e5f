// The programs that a batch varies: the seeds, and the best of what it has made itself.
#ifndef WARRANT_POOL_H
#define WARRANT_POOL_H

#include "checker/audit/dice.h"
#include "checker/audit/seeds.h"

typedef struct {
  const Seeds *seeds;
  Dice *dice;
  Trees novel, recent;
  // The programs that the baseline rejects. Heirs are those made from other such programs.
  Trees suspects, heirs;
  bool picked_suspect;              // The last pick was one of them.
  Trees by_rule[RULE_SET_SIZE];     // Each program is filed under the rarest rule that it uses.
  Trees near_change[RULE_SET_SIZE]; // And under each changed rule that makes it well-formed.
  uint32_t uses[RULE_SET_SIZE];
  Heads filled; // The rules that have some.
} Pool;

void pool_start(Pool *pool, const Seeds *seeds, Dice *dice);
// The result is valid until the next pool_offer(). NULL asks for a program to be invented.
const Tree *pool_pick(Pool *pool);
// May keep a copy of the program that the trial has just run and covered. `parent_size` is that of
// the program it was made from.
void pool_offer(Pool *pool, const Tree *program, const Trial *trial, size_t parent_size);
void pool_offer_suspect(Pool *pool, const Tree *program, bool is_heir);
void pool_free(Pool *pool);

#endif
