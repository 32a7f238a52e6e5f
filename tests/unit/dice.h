// Random numbers from a fixed seed, so that a failure can be repeated.
#ifndef WARRANT_TEST_DICE_H
#define WARRANT_TEST_DICE_H

#include <stdint.h>

static inline uint32_t below(uint32_t limit) {
  static uint64_t state = 1;
  state = state * 6364136223846793005u + 1442695040888963407u;
  return (uint32_t)(state >> 33) % limit;
}

#endif
