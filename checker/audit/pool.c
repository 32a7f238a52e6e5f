// The programs that a batch varies: the seeds, and the best of what it has made itself.
//
// Left alone, a pool drifts towards trivial programs, which are the likeliest to be accepted. So
// much of the effort is shared out by rule, and a rare rule gets as much as a common one.
#include "checker/audit/pool.h"

enum { RING_SIZE = 256, RULE_RING_SIZE = 12, MAX_ARCHIVED = 20000, ROOM_TO_GROW = 70 };

void pool_start(Pool *pool, const Seeds *seeds, Dice *dice) {
  *pool = (Pool){.seeds = seeds, .dice = dice};
  for (size_t i = 0; i < seeds->only_here.count; i++)
    VECTOR_PUSH(pool->suspects.programs, tree_copy(&seeds->only_here.items[i]));
}

// Small programs are quick, and a change to one is likelier to matter.
static const Tree *smaller(const Tree *first, const Tree *second) {
  return first->count <= second->count || first->count < ROOM_TO_GROW / 2 ? first : second;
}

static const Tree *pick_from(Pool *pool, const Trees *trees) {
  if (trees->count == 0) return NULL;
  const Tree *best = &DICE_PICK(pool->dice, *trees);
  for (int round = 0; round < 2; round++) best = smaller(best, &DICE_PICK(pool->dice, *trees));
  return best;
}

static const Tree *pick_seed_using(Pool *pool, uint32_t rule) {
  const Heads *users = &pool->seeds->users_of_rule[rule];
  if (users->count == 0) return NULL;
  const Tree *first = &pool->seeds->accepted.items[DICE_PICK(pool->dice, *users)];
  return smaller(first, &pool->seeds->accepted.items[DICE_PICK(pool->dice, *users)]);
}

// A variant is likeliest to accept too much next to where it uses a rule that it changed.
static const Tree *pick_near_change(Pool *pool) {
  uint32_t rule = DICE_PICK(pool->dice, pool->seeds->changed);
  const Tree *seed = dice_chance(pool->dice, 35) ? pick_seed_using(pool, rule) : NULL;
  return seed ? seed : pick_from(pool, &pool->near_change[rule].programs);
}

const Tree *pool_pick(Pool *pool) {
  Dice *dice = pool->dice;
  pool->picked_suspect = pool->suspects.programs.count > 0 && dice_chance(dice, 55);
  if (pool->picked_suspect)
    return pick_from(pool, pool->heirs.programs.count > 0 && dice_chance(dice, 60)
                               ? &pool->heirs.programs
                               : &pool->suspects.programs);
  const Tree *found =
      pool->seeds->changed.count > 0 && dice_chance(dice, 70) ? pick_near_change(pool) : NULL;
  uint32_t roll = dice_below(dice, 100);
  if (!found && roll < 6) found = pick_from(pool, &pool->seeds->rejected);
  for (int attempt = 0; !found && roll < 32 && attempt < 40; attempt++)
    found = pick_seed_using(pool, dice_below(dice, RULE_SET_SIZE));
  if (!found && roll < 62 && pool->filled.count > 0)
    found = pick_from(pool, &pool->by_rule[DICE_PICK(dice, pool->filled)]);
  if (!found && roll < 88) found = pick_from(pool, &pool->novel);
  if (!found && roll < 97) found = pick_from(pool, &pool->recent);
  return found;
}

static void add_to_ring(Pool *pool, Trees *ring, size_t size, const Tree *program) {
  if (ring->count < size) {
    VECTOR_PUSH(*ring, tree_copy(program));
    return;
  }
  Tree *place = &DICE_PICK(pool->dice, *ring);
  free(place->items);
  *place = tree_copy(program);
}

// Of two programs with the same rules, the smaller stays, or else the newer.
static void add_to_archive(Archive *archive, const RuleSet *rules, const Tree *program) {
  uint64_t key = 0;
  for (size_t i = 0; i < COUNT_OF(rules->words); i++) key = dice_mix(key, rules->words[i]) | 1;
  uint32_t place = table_get(&archive->place_of_rules, key);
  if (place && program->count <= archive->programs.items[place - 1].count) {
    free(archive->programs.items[place - 1].items);
    archive->programs.items[place - 1] = tree_copy(program);
  } else if (!place && archive->programs.count < MAX_ARCHIVED) {
    VECTOR_PUSH(archive->programs, tree_copy(program));
    table_put(&archive->place_of_rules, key, (uint32_t)archive->programs.count);
  }
}

static uint32_t count_rarest_rule(Pool *pool, const RuleSet *rules) {
  uint32_t rarest = 0, fewest = UINT32_MAX;
  for (uint32_t rule = 0; rule < RULE_SET_SIZE; rule++) {
    if (!rule_set_has(rules, rule) || ++pool->uses[rule] >= fewest) continue;
    fewest = pool->uses[rule];
    rarest = rule;
  }
  return rarest;
}

void pool_offer(Pool *pool, const Tree *program, const Trial *trial, size_t parent_size) {

  if (trial->is_novel) VECTOR_PUSH(pool->novel, tree_copy(program));
  if (program->count > ROOM_TO_GROW && program->count > parent_size) return;

  for (size_t i = 0; i < pool->seeds->changed.count; i++) {
    uint32_t rule = pool->seeds->changed.items[i];
    if (rule_set_has(&trial->checking_rules, rule))
      add_to_archive(&pool->near_change[rule], &trial->checking_rules, program);
  }
  uint32_t rarest = count_rarest_rule(pool, &trial->rules);
  if (pool->by_rule[rarest].count == 0) VECTOR_PUSH(pool->filled, rarest);
  if (pool->by_rule[rarest].count < RULE_RING_SIZE || trial->run.taken > 0)
    add_to_ring(pool, &pool->by_rule[rarest], RULE_RING_SIZE, program);
  if (trial->run.taken > 1) add_to_ring(pool, &pool->recent, RING_SIZE, program);
}

void pool_offer_suspect(Pool *pool, const Tree *program, const Pedigree *pedigree) {
  add_to_archive(pedigree->is_heir ? &pool->heirs : &pool->suspects, &pedigree->rules, program);
}

static void free_archive(Archive *archive) {
  seeds_free_trees(&archive->programs);
  table_free(&archive->place_of_rules);
}

void pool_free(Pool *pool) {
  seeds_free_trees(&pool->novel);
  seeds_free_trees(&pool->recent);
  free_archive(&pool->suspects);
  free_archive(&pool->heirs);
  for (size_t rule = 0; rule < RULE_SET_SIZE; rule++) {
    seeds_free_trees(&pool->by_rule[rule]);
    free_archive(&pool->near_change[rule]);
  }
  free(pool->filled.items);
}
