// The builder's own state, shared by its files and by nothing else.
#ifndef BL_GRAMMAR_BUILDING_H
#define BL_GRAMMAR_BUILDING_H

#include "grammar/build.h"

// What a symbol names. Zeroed means nothing.
typedef struct {
  uint32_t rule, type; // one more than the index
  uint32_t namesakes;  // how many numbers were tried behind it for other rules
  bool taken, reserved;
} bl_meaning;

// Where a variable was made, since it is only found unbound when its rule is built.
typedef struct {
  uint32_t node;
  bl_sym file;
  int line;
} bl_origin;

struct bl_draft {
  bl_grammar *grammar;
  bl_draft *previous, *next; // among the open rules, or the spare drafts
  uint32_t serial;
  bl_rule head; // without its parts
  bool transformer;
  BL_VEC(bl_rule_node) nodes;
  BL_VEC(bl_rule_edge) edges;
  BL_VEC(bl_operation) operations; // until built, a `nac` other than BL_NONE just says "forbidden"
  BL_VEC(bl_level) levels;         // without level 0, so that most drafts need none
  BL_VEC(bl_origin) origins;
  bl_ids elements, joined; // the latter in pairs
};

struct bl_building {
  bl_diag *diag; // of the current attempt
  bool refused;
  const char *file;
  int line;
  BL_VEC(bl_meaning) meanings; // by symbol; may be shorter than the symbol table
  BL_VEC(bl_ids) ancestors;    // for each checked type, the indices of itself and all its supertypes
  bl_draft start;
  bl_symbols *start_parts; // the values and edges of the start graph, as keys
  bl_ids start_nodes;      // the node of each such key that is a value
  bl_draft *oldest, *newest, *spare;
  uint32_t serial, open_count;
  bl_ids scratch;
};

bl_meaning *bl_meaning_of(bl_grammar *grammar, bl_sym symbol); // valid until the next call

void bl_type_check_node(bl_draft *draft, bl_sym type, bool made);
void bl_type_check_edge(bl_draft *draft, const bl_rule_edge *edge, bl_rule_node from, bl_rule_node to);
void bl_type_check_union(bl_draft *draft, bl_sym first, bl_sym second, bool merge); // else "the same"

uint32_t bl_start_node(bl_grammar *grammar, bl_node node);
void bl_start_edge(bl_grammar *grammar, bl_edge edge);

// As bl_grammar_refuse, and names the draft.
_Noreturn void bl_draft_refuse(const bl_draft *draft, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

// Orders the operations, and settles which variables belong to negative conditions.
void bl_draft_bind(bl_draft *draft);
void bl_draft_close(bl_draft *draft);

#endif
