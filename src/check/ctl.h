// The states that satisfy the terms of a CTL formula, and the path that shows a verdict.
#ifndef BL_CHECK_CTL_H
#define BL_CHECK_CTL_H

#include "check/view.h"

typedef struct {
  const bl_view *view;
  const bl_term *terms;
  size_t term_count;
  const uint8_t *(*sets)[2]; // by term and reading; NULL until asked for
} bl_labelling;

// May unwind, as may the next.
const uint8_t *bl_ctl_states(bl_labelling *labelling, uint32_t term, bl_reading reading);

// Extends the outcome's path for as long as a single path can show why the verdict is what it is.
void bl_ctl_witness(bl_labelling *labelling, bl_outcome *outcome, bool nearest);

#endif
