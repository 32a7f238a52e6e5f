// Allocation that cannot return NULL, growable arrays and arenas.
#include "checker/base/memory.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

enum { ARENA_BLOCK_BYTES = 64 << 10, ARENA_ALIGNMENT = 8, LARGEST_BLOCK_BYTES = 16 << 20 };
enum { PAGE_BYTES = 4096, HUGE_PAGE_BYTES = 2 << 20 };

struct ArenaBlock {
  struct ArenaBlock *next;
  size_t room; // The bytes that follow.
};

void fatal(const char *format, ...) {
  fflush(stdout);
  va_list arguments;
  va_start(arguments, format);
  fputs("warrant: ", stderr);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  va_end(arguments);
  quick_exit(2); // Other threads may be running, so no ordinary exit handlers.
}

// Page faults would otherwise take a quarter of a large run. The advice covers the allocator's
// whole mapping, which can then still be moved in one piece.
static void *with_huge_pages(void *block, size_t bytes) {
  size_t lead = (uintptr_t)block % PAGE_BYTES;
  if (bytes >= HUGE_PAGE_BYTES)
    madvise((char *)block - lead, malloc_usable_size(block) + lead, MADV_HUGEPAGE);
  return block;
}

void *memory_resize(void *block, size_t count, size_t size) {
  size_t bytes = 0;
  void *resized =
      __builtin_mul_overflow(count, size, &bytes) ? NULL : realloc(block, bytes ? bytes : 1);
  if (!resized) fatal("out of memory");
  return with_huge_pages(resized, bytes);
}

void *memory_zeroed(size_t count, size_t size) {
  void *block = calloc(count ? count : 1, size ? size : 1);
  if (!block) fatal("out of memory");
  return with_huge_pages(block, count * size);
}

char *memory_copy_string(const char *string) {
  size_t size = strlen(string) + 1;
  return memcpy(memory_resize(NULL, size, 1), string, size);
}

void *memory_grow(void *items, size_t *capacity, size_t wanted, size_t size) {
  size_t grown = *capacity + *capacity / 2 + 8;
  *capacity = grown > wanted ? grown : wanted;
  return memory_resize(items, *capacity, size);
}

void *arena_allocate(Arena *arena, size_t size) {
  size = (size + ARENA_ALIGNMENT - 1) / ARENA_ALIGNMENT * ARENA_ALIGNMENT;
  if (!arena->next || size > arena->left) {
    size_t room = arena->blocks ? 2 * arena->blocks->room : ARENA_BLOCK_BYTES;
    room = room > LARGEST_BLOCK_BYTES ? LARGEST_BLOCK_BYTES : room;
    room = size > room ? size : room;
    struct ArenaBlock *block = memory_resize(NULL, sizeof *block + room, 1);
    block->next = arena->blocks;
    block->room = room;
    arena->blocks = block;
    arena->next = (char *)(block + 1);
    arena->left = room;
  }
  char *bytes = arena->next;
  arena->next += size;
  arena->left -= size;
  return memset(bytes, 0, size);
}

void *arena_copy(Arena *arena, const void *bytes, size_t size) {
  void *copy = arena_allocate(arena, size + 1);
  if (size) memcpy(copy, bytes, size);
  return copy;
}

void arena_free(Arena *arena) {
  for (struct ArenaBlock *block = arena->blocks, *next; block; block = next) {
    next = block->next;
    free(block);
  }
  *arena = (Arena){0};
}
