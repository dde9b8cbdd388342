// A generalised Büchi automaton for the runs that violate an LTL formula, built as it is used.
//
// A state is a set of obligations: terms, or their negations, that the rest of the run must satisfy.
// A run is accepted if no obligation is postponed by all but finitely many of its moves. In the
// empty state every run is. Everything here may unwind.
#ifndef BL_CHECK_AUTOMATON_H
#define BL_CHECK_AUTOMATON_H

#include "check/check.h"

typedef uint64_t bl_obligations;
enum { BL_AUTOMATON_START = 1 };

typedef struct {
  bl_obligations next, postponed;
} bl_move;

// A letter has a byte for each term. For an atom it says which of these may be assumed.
enum { BL_MAY_BE_TRUE = 1, BL_MAY_BE_FALSE = 2 };

typedef struct {
  uint32_t first, count;
} bl_moves;

typedef struct bl_automaton bl_automaton;

bl_automaton *bl_automaton_new(bl_pool *pool, const bl_term *terms, size_t count);

// The numbers of the moves from a state on reading a letter.
bl_moves bl_automaton_moves(bl_automaton *automaton, bl_obligations state, const uint8_t *letter);
bl_move bl_automaton_move(const bl_automaton *automaton, uint32_t number);

// Whether moves have been left out because there were too many. Accepted runs are still violations.
bool bl_automaton_overflowed(const bl_automaton *automaton);

#endif
