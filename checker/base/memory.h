// Allocation that cannot return NULL, growable arrays and arenas.
#ifndef WARRANT_MEMORY_H
#define WARRANT_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

// Prints "warrant: " and the message, and exits with status 2. An open transaction is rolled back.
_Noreturn void fatal(const char *format, ...) PRINTF_LIKE(1, 2);

// The caller frees these three results. Each calls fatal() when memory runs out.
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
char *memory_copy_string(const char *string) __attribute__((returns_nonnull));

// A growable array. Zero is empty; free `items` when done. Growth moves the items.
#define VECTOR(type)                                                                               \
  struct {                                                                                         \
    __typeof__(type) *items;                                                                       \
    size_t count, capacity;                                                                        \
  }

// Returns `items` with room for at least `wanted`, and updates the capacity.
void *memory_grow(void *items, size_t *capacity, size_t wanted, size_t size)
    __attribute__((returns_nonnull));

#define VECTOR_RESERVE(vector, extra)                                                              \
  ((!(vector).items || (vector).count + (extra) > (vector).capacity)                               \
       ? (void)((vector).items = memory_grow((vector).items, &(vector).capacity,                   \
                                             (vector).count + (extra), sizeof *(vector).items))    \
       : (void)0)

// The item is computed first, so it may itself use the vector.
#define VECTOR_PUSH(vector, ...)                                                                   \
  do {                                                                                             \
    __typeof__(*(vector).items) pushed_ = (__VA_ARGS__);                                           \
    VECTOR_RESERVE(vector, 1);                                                                     \
    (vector).items[(vector).count++] = pushed_;                                                    \
  } while (0)

#define VECTOR_POP(vector) ((vector).items[--(vector).count])
#define VECTOR_LAST(vector) ((vector).items[(vector).count - 1])

// Blocks that never move and are freed together. Zero is empty.
typedef struct {
  struct ArenaBlock *blocks;
  char *next;
  size_t left;
} Arena;

// Returns zeroed memory that the arena owns.
void *arena_allocate(Arena *arena, size_t size) __attribute__((returns_nonnull));
// Returns a copy of the bytes, followed by a zero byte, that the arena owns.
void *arena_copy(Arena *arena, const void *bytes, size_t size) __attribute__((returns_nonnull));
void arena_free(Arena *arena);

#endif
