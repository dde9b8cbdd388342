// A rule, host graph or type graph as Groove draws it: boxes of labels, and labelled arrows.
// Everything here may unwind.
#ifndef BL_GROOVE_PICTURE_H
#define BL_GROOVE_PICTURE_H

#include "groove/properties.h"
#include "groove/spelling.h"

typedef struct {
  int x, y;
} bl_point;

typedef struct {
  BL_VEC(const char *) lines; // its self-loops
  bool constant;
  bl_point corner, size;
} bl_box;

enum { BL_MAX_BENDS = 4 };

typedef struct {
  uint32_t from, to;
  const char *label;
  bool implied; // it only spells out injectivity
  bl_point bends[BL_MAX_BENDS];
  uint32_t bend_count;
} bl_arrow;

typedef struct {
  bl_pool *pool;
  bl_spelling *spelling;
  BL_VEC(bl_box) boxes;
  BL_VEC(bl_arrow) arrows;
  bl_properties properties;
} bl_picture;

uint32_t bl_picture_box(bl_picture *picture);
uint32_t bl_picture_constant(bl_picture *picture, uint32_t sort, int32_t value); // a box of its own each time
void bl_picture_edge(bl_picture *picture, uint32_t from, uint32_t to, const char *label); // a line, if a loop

// Each of these fills an empty picture.
void bl_picture_types(bl_picture *picture, const bl_grammar *grammar);
void bl_picture_graph(bl_picture *picture, const bl_graph *graph);
void bl_picture_rule(bl_picture *picture, const bl_grammar *grammar, const bl_rule *rule);

// Places the boxes in columns, and leads the arrows around them.
void bl_picture_lay_out(bl_picture *picture);

// Appends a whole GXL document. `role` is "rule", "graph" or "type".
void bl_picture_write(const bl_picture *picture, const char *name, const char *role, bl_bytes *out);

#endif
