// The tableau of Couvreur's "On-the-fly Verification of Linear Temporal Logic", with acceptance on
// moves. The letter is known before a state is expanded, so only real choices become moves.
#include "check/automaton.h"

#include <assert.h>
#include <string.h>

enum { MAX_CHOICES = 256 };

// Ways to satisfy a term, of which none asks for all that another one asks for.
typedef BL_VEC(bl_move) choices;

typedef struct {
  uint32_t term;
  bool negated;
} obligation;

struct bl_automaton {
  bl_pool *pool;
  const bl_term *terms;
  size_t term_count;
  BL_VEC(obligation) obligations; // by bit
  bl_symbols *asked;              // pairs of a state and a letter
  uint8_t *key;
  BL_VEC(bl_moves) answers; // by symbol, less one
  choices moves;
  bool overflowed;
};

typedef struct {
  bl_automaton *automaton;
  bl_pool *pool;
  const uint8_t *letter;
  choices *(*known)[2]; // by term and negation
} expansion;

static bl_obligations bit_of(bl_automaton *automaton, uint32_t term, bool negated) {
  size_t bit = 0;
  BL_EACH (known, automaton->obligations) {
    if (known->term == term && known->negated == negated) return (bl_obligations)1 << bit;
    bit++;
  }
  assert(bit <= BL_LTL_MAX_OPERATORS);
  BL_PUSH(automaton->pool, automaton->obligations, (obligation){term, negated});
  return (bl_obligations)1 << bit;
}

bl_automaton *bl_automaton_new(bl_pool *pool, const bl_term *terms, size_t count) {
  bl_automaton *automaton = BL_NEW(pool, bl_automaton, 1);
  *automaton = (bl_automaton){.pool = pool, .terms = terms, .term_count = count};
  automaton->asked = bl_symbols_new(pool);
  automaton->key = BL_NEW(pool, uint8_t, sizeof(bl_obligations) + count);
  bit_of(automaton, (uint32_t)count - 1, true);
  return automaton;
}

static bool asks_no_more(bl_move modest, bl_move other) {
  return !(modest.next & ~other.next) && !(modest.postponed & ~other.postponed);
}

static void offer(expansion *e, choices *list, bl_move move) {
  BL_EACH (known, *list) {
    if (asks_no_more(*known, move)) return;
  }
  size_t kept = 0;
  BL_EACH (known, *list) {
    if (!asks_no_more(move, *known)) list->items[kept++] = *known;
  }
  list->count = kept;
  if (kept < MAX_CHOICES)
    BL_PUSH(e->pool, *list, move);
  else
    e->automaton->overflowed = true;
}

static choices only(expansion *e, bl_obligations next, bl_obligations postponed) {
  choices list = {0};
  offer(e, &list, (bl_move){next, postponed});
  return list;
}

static choices either(expansion *e, choices left, choices right) {
  choices list = {0};
  BL_EACH (move, left) offer(e, &list, *move);
  BL_EACH (move, right) offer(e, &list, *move);
  return list;
}

static choices both(expansion *e, choices left, choices right) {
  choices list = {0};
  BL_EACH (a, left) {
    BL_EACH (b, right) offer(e, &list, (bl_move){a->next | b->next, a->postponed | b->postponed});
  }
  return list;
}

static choices satisfy(expansion *e, uint32_t index, bool negated);

// f U g is g | (f & X(f U g)), which must not be postponed for ever. Its negation may be.
static choices satisfy_until(expansion *e, uint32_t index, bool negated) {
  const bl_term *term = &e->automaton->terms[index];
  bl_obligations again = bit_of(e->automaton, index, negated);
  choices left = satisfy(e, term->left, negated), right = satisfy(e, term->right, negated);
  if (negated) return both(e, right, either(e, left, only(e, again, 0)));
  return either(e, right, both(e, left, only(e, again, again)));
}

static choices expand(expansion *e, uint32_t index, bool negated) {
  const bl_term *term = &e->automaton->terms[index];
  if (term->kind < BL_TERM_NOT)
    return e->letter[index] & (negated ? BL_MAY_BE_FALSE : BL_MAY_BE_TRUE) ? only(e, 0, 0) : (choices){0};
  if (term->kind == BL_TERM_NOT) return satisfy(e, term->left, !negated);
  if (term->kind == BL_TERM_NEXT) return only(e, bit_of(e->automaton, term->left, negated), 0);
  if (term->kind == BL_TERM_UNTIL) return satisfy_until(e, index, negated);
  choices left = satisfy(e, term->left, negated), right = satisfy(e, term->right, negated);
  return (term->kind == BL_TERM_AND) != negated ? both(e, left, right) : either(e, left, right);
}

static choices satisfy(expansion *e, uint32_t index, bool negated) {
  if (!e->known[index][negated]) {
    choices list = expand(e, index, negated);
    e->known[index][negated] = bl_copy(e->pool, &list, 1, sizeof list);
  }
  return *e->known[index][negated];
}

static bl_moves add_moves(bl_automaton *automaton, bl_obligations state, const uint8_t *letter) {
  expansion e = {automaton, bl_pool_child(automaton->pool), letter, NULL};
  e.known = bl_alloc(e.pool, automaton->term_count, sizeof *e.known);
  choices list = only(&e, 0, 0);
  for (; state; state &= state - 1) {
    obligation owed = automaton->obligations.items[__builtin_ctzll(state)];
    list = both(&e, list, satisfy(&e, owed.term, owed.negated));
  }
  bl_moves added = {(uint32_t)automaton->moves.count, (uint32_t)list.count};
  BL_EACH (move, list) BL_PUSH(automaton->pool, automaton->moves, *move);
  bl_pool_free(e.pool);
  return added;
}

bl_moves bl_automaton_moves(bl_automaton *automaton, bl_obligations state, const uint8_t *letter) {
  memcpy(automaton->key, &state, sizeof state);
  memcpy(automaton->key + sizeof state, letter, automaton->term_count);
  bl_sym asked = bl_symbols_intern(automaton->asked, automaton->key, sizeof state + automaton->term_count);
  if (asked > automaton->answers.count) {
    bl_moves added = add_moves(automaton, state, letter);
    BL_PUSH(automaton->pool, automaton->answers, added);
  }
  return automaton->answers.items[asked - 1];
}

bl_move bl_automaton_move(const bl_automaton *automaton, uint32_t number) {
  return automaton->moves.items[number];
}

bool bl_automaton_overflowed(const bl_automaton *automaton) { return automaton->overflowed; }
