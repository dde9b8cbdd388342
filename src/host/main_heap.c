// Loading a model and running its templates makes many small Lua objects. They are cut from chunks and
// recycled through one free list a size, with no header, since Lua says how large each block was.
// Chunks are never given back.
#include "host/main_heap.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

// AddressSanitizer has to see every block.
#ifdef __SANITIZE_ADDRESS__
enum { LARGEST_SMALL = 0 };
#else
enum { LARGEST_SMALL = 512 };
#endif
enum { GRAIN = 16, CHUNK = 256 * 1024 };

typedef struct free_block {
  struct free_block *next;
} free_block;

static struct {
  free_block *free[LARGEST_SMALL / GRAIN + 1];
  char *unused;
  size_t left;
} heap;

static size_t grains(size_t size) { return (size + GRAIN - 1) / GRAIN; }

static void *take(size_t size) {
  if (size > LARGEST_SMALL) return malloc(size);
  free_block *block = heap.free[grains(size)];
  if (block) {
    heap.free[grains(size)] = block->next;
    return block;
  }
  size_t bytes = grains(size) * GRAIN;
  if (heap.left < bytes) {
    // One call that maps every page is cheaper than a fault for each.
    void *chunk =
        mmap(NULL, CHUNK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    if (chunk == MAP_FAILED) return NULL;
    heap.unused = chunk;
    heap.left = CHUNK;
  }
  heap.left -= bytes;
  heap.unused += bytes;
  return heap.unused - bytes;
}

static void give_back(free_block *block, size_t size) {
  if (size > LARGEST_SMALL) {
    free(block);
    return;
  }
  block->next = heap.free[grains(size)];
  heap.free[grains(size)] = block;
}

void *bl_heap_resize(void *unused, void *block, size_t old_size, size_t size) {
  (void)unused;
  if (!block) return size ? take(size) : NULL; // here `old_size` is a type, not a size
  if (size > LARGEST_SMALL && old_size > LARGEST_SMALL) return realloc(block, size);
  void *resized = size ? take(size) : NULL;
  if (size && !resized) return NULL;
  if (size) memcpy(resized, block, size < old_size ? size : old_size);
  give_back(block, old_size);
  return resized;
}
