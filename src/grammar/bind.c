// Finds what gives each variable its value: a matched attribute or an operation on the variable's own
// level. That is done twice, first without the negative conditions and then with them, so that a
// variable is local to a negative condition exactly when nothing else binds it.
#include "grammar/building.h"
#include "grammar/operators.h"

typedef struct {
  bl_draft *draft;
  uint32_t *bound; // by node
  size_t ordered;  // the operations before this one are settled
  bool negative;
} binder;

static void bind(binder *self, uint32_t node) {
  if (self->bound[node]) return;
  self->bound[node] = true;
  if (self->negative) self->draft->nodes.items[node].role = BL_FORBID;
}

static void bind_attributes(binder *self) {
  BL_EACH (edge, self->draft->edges) {
    const bl_rule_node *value = &self->draft->nodes.items[edge->to];
    if (!value->sort || edge->role == BL_ADD || edge->absent || edge->level != value->level) continue;
    if ((edge->role == BL_FORBID) == self->negative) bind(self, edge->to);
  }
}

static bool is_ready(const binder *self, const bl_operation *operation) {
  const bl_rule_node *result = &self->draft->nodes.items[operation->result];
  if (!self->negative && (operation->nac != BL_NONE || result->role == BL_FORBID)) return false;
  for (size_t at = 0; at < bl_operators[operation->op].arity; at++)
    if (!self->bound[operation->operands[at]]) return false;
  return self->bound[operation->result] || result->level == operation->level;
}

static void order_operations(binder *self) {
  bl_operation *operations = self->draft->operations.items;
  for (size_t before = SIZE_MAX; before != self->ordered;) {
    before = self->ordered;
    for (size_t at = before; at < self->draft->operations.count; at++) {
      bl_operation operation = operations[at];
      if (!is_ready(self, &operation)) continue;
      operation.nac = self->negative ? 0 : BL_NONE;
      bind(self, operation.result);
      operations[at] = operations[self->ordered];
      operations[self->ordered++] = operation;
    }
  }
}

static _Noreturn void refuse_variable(bl_draft *draft, uint32_t node, const char *fault) {
  BL_EACH (origin, draft->origins) {
    if (origin->node == node && origin->file)
      bl_grammar_place(draft->grammar, bl_symbols_text(draft->grammar->symbols, origin->file), origin->line);
  }
  bl_draft_refuse(draft, "a variable of sort %s %s", bl_sort_name(draft->nodes.items[node].sort), fault);
}

static void check_use(bl_draft *draft, uint32_t node, bool forbidden, uint32_t level) {
  const bl_rule_node *value = &draft->nodes.items[node];
  if (value->sort && value->role == BL_FORBID && (!forbidden || value->level != level))
    refuse_variable(draft, node, "is bound only within a negative condition, but used outside it");
}

static void check_variables(const binder *self) {
  bl_draft *draft = self->draft;
  for (uint32_t node = 0; node < draft->nodes.count; node++)
    if (draft->nodes.items[node].sort && !self->bound[node])
      refuse_variable(draft, node,
                      "is never bound: no matched attribute or operation on its level leads to it");
  BL_EACH (edge, draft->edges) check_use(draft, edge->to, edge->role == BL_FORBID, edge->level);
  BL_EACH (operation, draft->operations) {
    check_use(draft, operation->result, operation->nac != BL_NONE, operation->level);
    for (size_t at = 0; at < bl_operators[operation->op].arity; at++)
      check_use(draft, operation->operands[at], operation->nac != BL_NONE, operation->level);
  }
}

void bl_draft_bind(bl_draft *draft) {
  if (!draft->origins.count && !draft->operations.count) return;
  bl_ids *scratch = &draft->grammar->building->scratch;
  BL_RESERVE(draft->grammar->pool, *scratch, draft->nodes.count);
  binder self = {.draft = draft, .bound = scratch->items};
  for (size_t node = 0; node < draft->nodes.count; node++)
    self.bound[node] = draft->nodes.items[node].constant;
  bind_attributes(&self);
  order_operations(&self);
  self.negative = true;
  bind_attributes(&self);
  order_operations(&self);
  check_variables(&self);
}
