// Random numbers that are the same on every machine (SplitMix64).
#ifndef WARRANT_DICE_H
#define WARRANT_DICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint64_t state;
} Dice;

// Adds a value to a hash.
static inline uint64_t dice_mix(uint64_t hash, uint64_t value) {
  hash = (hash << 23 | hash >> 41) + (value + 1) * 0x9e3779b97f4a7c15;
  hash = (hash ^ hash >> 30) * 0xbf58476d1ce4e5b9;
  hash = (hash ^ hash >> 27) * 0x94d049bb133111eb;
  return hash ^ hash >> 31;
}

// From 0 to `bound` - 1, for a bound below 2^32; 0 if the bound is 0.
static inline uint32_t dice_below(Dice *dice, size_t bound) {
  return (uint32_t)((dice_mix(0, dice->state++) >> 32) * bound >> 32);
}

static inline bool dice_chance(Dice *dice, uint32_t percent) {
  return dice_below(dice, 100) < percent;
}

#define DICE_PICK(dice, vector) ((vector).items[dice_below(dice, (vector).count)])

#endif
