// The syntax of the expressions after `let:` and `test:`.
#ifndef BL_GROOVE_EXPRESSION_H
#define BL_GROOVE_EXPRESSION_H

#include "groove/reading.h"

typedef enum { BL_TERM_CONSTANT, BL_TERM_FIELD, BL_TERM_CALL } bl_term_kind;

typedef struct bl_term {
  bl_term_kind kind;
  uint8_t prefix; // the sort written before it, if any
  bl_node constant;
  const char *name; // of a field or an operator
  const struct bl_term *operands[3];
  uint32_t count;
} bl_term;

// Refuses what it cannot parse. An assignment `x = e` comes out as the call eq(x, e), whatever e is.
const bl_term *bl_expression_parse(const bl_reading *reading, const char *text, bool assignment);

#endif
