// A rule in the course of being read: first its nodes and levels, and then its edges.
#ifndef BL_GROOVE_READ_RULE_H
#define BL_GROOVE_READ_RULE_H

#include "groove/reading.h"

typedef enum { BL_DRAWN_PLAIN, BL_DRAWN_VALUE, BL_DRAWN_PRODUCT, BL_DRAWN_QUANTIFIER } bl_drawn_kind;

// What the file says of a node, and what was made of it.
typedef struct {
  bl_drawn_kind kind;
  uint8_t role; // of a label
  uint8_t quantifier;
  bool constant;
  bl_node content;
  const char *name;
  uint32_t parent;       // the quantifier that it lies on or in, or BL_NONE
  uint32_t level;        // where it lies; for a quantifier, the level that it opens, and 0 until then
  uint32_t made, twin;   // the latter is the forbidden copy of a node that is conditionally created
  uint32_t uses;         // edges that end here
  uint32_t arguments[3]; // of a product, as nodes of the file
  bl_fields fields;
} bl_drawn_node;

typedef struct {
  const bl_reading *reading;
  const bl_gxl *graph;
  bl_draft *draft;
  bool injective;
  bl_drawn_node *nodes;
  bool *used; // by edge: it described a node or a level
} bl_drawn_rule;

void bl_read_rule_nodes(bl_drawn_rule *rule);

#endif
