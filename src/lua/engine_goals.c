// space:decide(goals, grow) -> outcomes: the checker's goals and outcomes (check/check.h) as tables.
//
// A goal is { kind, fair, nearest, awaited = rule names, groups = { { rules = names } }, terms = { term } },
// and a term { op, left, right, rules = names, truth = string }, with operands given by their places.
#include "lua/engine.h"

#include <string.h>

typedef struct {
  lua_State *L;
  bl_pool *pool;
  bl_lua_space *space;
  bl_check check;
  bl_goal *goals;
  bl_outcome *outcomes;
  size_t count, current;
} deciding;

// These read a field of the table on top of the stack.
static int read_word(lua_State *L, const char *key, const char *const words[]) {
  lua_getfield(L, -1, key);
  int word = luaL_checkoption(L, lua_gettop(L), NULL, words);
  lua_pop(L, 1);
  return word;
}

static bool read_flag(lua_State *L, const char *key) {
  lua_getfield(L, -1, key);
  bool flag = lua_toboolean(L, -1);
  lua_pop(L, 1);
  return flag;
}

static uint32_t read_operand(lua_State *L, const char *key, size_t earlier) {
  lua_getfield(L, -1, key);
  lua_Integer place = lua_tointeger(L, -1);
  if (place < 1 || (size_t)place > earlier) luaL_error(L, "%s: want the place of an earlier term", key);
  lua_pop(L, 1);
  return (uint32_t)place - 1;
}

static bl_ids read_rules(const deciding *d, const char *key) {
  return bl_lua_read_rules(d->L, -1, key, d->space->owner, d->pool);
}

// Pushes a list, and returns its length.
static size_t open_list(lua_State *L, const char *key) {
  if (lua_getfield(L, -1, key) != LUA_TTABLE) luaL_error(L, "%s: want a list", key);
  return lua_rawlen(L, -1);
}

// Pushes an item of the list on top of the stack.
static void open_item(lua_State *L, size_t index) {
  if (lua_rawgeti(L, -1, (lua_Integer)index + 1) != LUA_TTABLE) luaL_error(L, "want a list of tables");
}

static bl_term read_term(const deciding *d, size_t earlier) {
  static const char *const kinds[] = {"true", "start", "rules", "states",   "not", "and",
                                      "or",   "next",  "until", "globally", NULL};
  lua_State *L = d->L;
  bl_term term = {.kind = read_word(L, "op", kinds)};
  if (term.kind >= BL_TERM_NOT) term.left = read_operand(L, "left", earlier);
  if (term.kind == BL_TERM_AND || term.kind == BL_TERM_OR || term.kind == BL_TERM_UNTIL)
    term.right = read_operand(L, "right", earlier);
  if (term.kind == BL_TERM_RULES) term.rules = read_rules(d, "rules");
  if (term.kind != BL_TERM_STATES) return term;
  lua_getfield(L, -1, "truth");
  const char *truth = luaL_checklstring(L, lua_gettop(L), &term.known);
  term.truth = memcpy(bl_lua_allocate(L, d->pool, term.known + 1, 1), truth, term.known);
  lua_pop(L, 1);
  return term;
}

static void read_terms(const deciding *d, bl_goal *goal) {
  goal->terms.count = open_list(d->L, "terms");
  goal->terms.items = bl_lua_allocate(d->L, d->pool, goal->terms.count, sizeof(bl_term));
  for (size_t i = 0; i < goal->terms.count; i++) {
    open_item(d->L, i);
    goal->terms.items[i] = read_term(d, i);
    lua_pop(d->L, 1);
  }
  if (!bl_goal_is_well_formed(goal)) luaL_error(d->L, "terms: this is not a formula of its logic");
}

static void read_groups(const deciding *d, bl_goal *goal) {
  goal->groups.count = open_list(d->L, "groups");
  goal->groups.items = bl_lua_allocate(d->L, d->pool, goal->groups.count, sizeof(bl_ids));
  for (size_t i = 0; i < goal->groups.count; i++) {
    open_item(d->L, i);
    goal->groups.items[i] = read_rules(d, "rules");
    lua_pop(d->L, 1);
  }
}

static bl_goal read_goal(const deciding *d) {
  static const char *const kinds[] = {"ctl", "ltl", "each_fires", "never_twice", NULL};
  bl_goal goal = {.kind = read_word(d->L, "kind", kinds), .awaited = read_rules(d, "awaited")};
  goal.fair = read_flag(d->L, "fair");
  goal.nearest = read_flag(d->L, "nearest");
  (goal.kind == BL_GOAL_CTL || goal.kind == BL_GOAL_LTL ? read_terms : read_groups)(d, &goal);
  lua_pop(d->L, 1);
  return goal;
}

static void decide(void *context) {
  deciding *d = context;
  bl_check_decide(d->pool, &d->check, d->goals, d->outcomes, d->count);
  d->space->end = d->check.end;
}

// Gives the path in the matcher's own numbers, which outlive the space.
static bl_status detach_path(void *context) {
  const deciding *d = context;
  const bl_goal *goal = &d->goals[d->current];
  bl_outcome *outcome = &d->outcomes[d->current];
  bl_stepper *stepper = d->space->owner->stepper;
  BL_EACH (state, outcome->path.nodes)
    *state = bl_stepper_number(stepper, bl_space_state(d->space->space, *state));
  if (!bl_space_reduced(d->space->space)) return BL_OK;
  if (goal->awaited.count)
    bl_stepper_shorten(stepper, d->pool, &outcome->path, (bl_ids){0}, goal->awaited);
  else if (goal->kind == BL_GOAL_NEVER_TWICE && outcome->groups.count)
    bl_stepper_shorten(stepper, d->pool, &outcome->path, goal->groups.items[outcome->groups.items[0]],
                       (bl_ids){0});
  return BL_OK;
}

static void set_ids(lua_State *L, const char *key, bl_ids ids, int offset) {
  lua_createtable(L, (int)ids.count, 0);
  for (size_t i = 0; i < ids.count; i++) {
    lua_pushinteger(L, (lua_Integer)ids.items[i] + offset);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_setfield(L, -2, key);
}

static void set_place(lua_State *L, const char *key, uint32_t place) {
  if (place == BL_NONE) return;
  lua_pushinteger(L, place);
  lua_setfield(L, -2, key);
}

static void push_outcome(lua_State *L, const bl_grammar *grammar, const bl_outcome *outcome) {
  static const char *const verdicts[] = {"unknown", "holds", "violated"};
  static const char *const obstacles[] = {NULL, "max-memory", "stopped", "formula"};
  lua_createtable(L, 0, 6);
  lua_pushstring(L, verdicts[outcome->verdict]);
  lua_setfield(L, -2, "verdict");
  lua_pushstring(L, obstacles[outcome->obstacle]);
  lua_setfield(L, -2, "obstacle");
  set_place(L, "loop_from", outcome->loop_from);
  set_place(L, "doomed_from", outcome->doomed_from);
  set_ids(L, "groups", outcome->groups, 1);
  set_ids(L, "states", outcome->path.nodes, 0);
  lua_createtable(L, (int)outcome->path.labels.count, 0);
  for (size_t i = 0; i < outcome->path.labels.count; i++) {
    bl_lua_push_step(L, grammar, outcome->path.labels.items[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_setfield(L, -2, "trace");
}

static bl_check new_check(bl_lua_space *space, bool grow) {
  return (bl_check){
      .space = space->space,
      .rule_count = space->matcher->rule_count,
      .grammar = space->matcher->grammar,
      .end = space->end,
      .grow = grow,
      .max_memory = space->max_memory,
      .keep_going = bl_lua_keep_going,
      .context = space,
  };
}

int bl_lua_space_decide(lua_State *L) {
  deciding d = {.L = L, .space = bl_lua_check_space(L, 1)};
  luaL_argcheck(L, d.space->keeps_arcs, 1, "this space keeps no arcs");
  luaL_checktype(L, 2, LUA_TTABLE);
  d.check = new_check(d.space, lua_toboolean(L, 3));
  d.pool = bl_lua_scratch(L);
  d.count = lua_rawlen(L, 2);
  d.goals = bl_lua_allocate(L, d.pool, d.count, sizeof *d.goals);
  d.outcomes = bl_lua_allocate(L, d.pool, d.count, sizeof *d.outcomes);
  lua_pushvalue(L, 2);
  for (size_t i = 0; i < d.count; i++) {
    open_item(L, i);
    d.goals[i] = read_goal(&d);
    lua_pop(L, 1);
  }
  bl_lua_run_search(L, d.space, decide, &d);
  lua_createtable(L, (int)d.count, 0);
  for (bl_diag diag; d.current < d.count; d.current++) {
    if (bl_protect(detach_path, &d, &diag) != BL_OK)
      d.outcomes[d.current] =
          (bl_outcome){.obstacle = BL_OBSTACLE_MEMORY, .loop_from = BL_NONE, .doomed_from = BL_NONE};
    push_outcome(L, d.check.grammar, &d.outcomes[d.current]);
    lua_rawseti(L, -2, (lua_Integer)d.current + 1);
  }
  return 1;
}
