// Processes that work side by side and take turns, in a ring, to print and to store.
#ifndef WARRANT_TURNS_H
#define WARRANT_TURNS_H

#include <stdbool.h>
#include <stddef.h>

// Worker `index` has the turns index, index + count, index + 2 * count, and so on.
typedef struct {
  size_t index, count;
  int from_previous, to_next;
  unsigned char token; // Travels with the turn. It starts as 0.
} Turns;

// The cores that this process may use.
size_t turns_cores(void);
// Forks until there are `count` workers, each of which returns. Worker 0 is the caller.
Turns turns_start(size_t count);
// Waits for this worker's next turn. Ends the process with status 2 if another worker has died.
void turns_wait(Turns *turns);
void turns_pass(Turns *turns);
// Call it after the last turn, which must leave every worker with as many turns as the others.
// Only worker 0 returns true, once the others have ended and with the last token.
bool turns_finish(Turns *turns);

#endif
