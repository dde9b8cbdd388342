// Keeps the value nodes of a graph unique while it is being made.
#ifndef BL_MATCH_VALUES_H
#define BL_MATCH_VALUES_H

#include "match/image.h"

#include <string.h>

typedef struct {
  bl_ids slots; // a node's number plus one
  unsigned shift;
} bl_values;

// Forgets all values, and makes room for up to `most`. May unwind.
static inline void bl_values_reset(bl_values *values, bl_pool *pool, size_t most) {
  unsigned bits = 64 - (unsigned)__builtin_clzll(most + most / 2 + 4);
  BL_RESERVE(pool, values->slots, (size_t)1 << bits);
  values->slots.count = (size_t)1 << bits;
  values->shift = 64 - bits;
  memset(values->slots.items, 0, values->slots.count * sizeof *values->slots.items);
}

// The slot that holds the node of that value, or the empty one where it belongs.
static inline uint32_t *bl_values_slot(const bl_values *values, const bl_graph *graph, bl_image value) {
  size_t at = bl_image_hash(value, 0) >> values->shift;
  while (values->slots.items[at] && bl_image_of_node(graph, values->slots.items[at] - 1) != value)
    at = (at + 1) & (values->slots.count - 1);
  return &values->slots.items[at];
}

// The node of that value, which is added to the graph if need be. May unwind.
static inline uint32_t bl_values_node(bl_values *values, bl_pool *pool, bl_graph *graph, bl_image value) {
  uint32_t *slot = bl_values_slot(values, graph, value);
  if (!*slot) {
    BL_PUSH(pool, graph->nodes, (bl_node){0, bl_image_sort(value), bl_image_value(value)});
    *slot = (uint32_t)graph->nodes.count;
  }
  return *slot - 1;
}

#endif
