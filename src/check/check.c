// The search grows in rounds of an eighth. After each round come the tests that cost next to
// nothing. Passes over the whole space wait until it has doubled, and until no cheap test says that
// the search must go on anyway, so a system that satisfies an invariant is passed over only once.
#include "check/view.h"

enum { SMALLEST_ROUND = 256, ROUND_DIVISOR = 8 };

bool bl_goal_is_well_formed(const bl_goal *goal) {
  enum { PLAIN = 1, NEGATED = 2, BOTH = PLAIN | NEGATED };
  if (goal->terms.count == 0 || goal->terms.count > BL_MAX_TERMS) return false;
  if (goal->kind != BL_GOAL_LTL) return true;
  uint8_t needed[BL_MAX_TERMS] = {0};
  needed[goal->terms.count - 1] = PLAIN;
  size_t operators = 0;
  for (size_t i = goal->terms.count; i-- > 0;) {
    const bl_term *term = &goal->terms.items[i];
    if (term->kind == BL_TERM_GLOBALLY) return false;
    if (term->kind < BL_TERM_NOT || !needed[i]) continue;
    if (term->kind >= BL_TERM_NEXT) operators += needed[i] == BOTH ? 2 : 1;
    needed[term->left] |= term->kind == BL_TERM_NOT && needed[i] != BOTH ? needed[i] ^ BOTH : needed[i];
    if (term->kind != BL_TERM_NOT && term->kind != BL_TERM_NEXT) needed[term->right] |= needed[i];
  }
  return operators <= BL_LTL_MAX_OPERATORS;
}

typedef struct {
  bl_pool *results, *scratch;
  const bl_check *check;
  const bl_goal *goal;
  bl_outcome *outcome;
} pass;

static bl_ids copy_ids(bl_pool *pool, bl_ids ids) {
  return (bl_ids){bl_copy(pool, ids.items, ids.count, sizeof *ids.items), ids.count, 0};
}

static bl_status run_pass(void *context) {
  static void (*const judges[])(const bl_view *, const bl_goal *, bl_outcome *) = {
      [BL_GOAL_CTL] = bl_judge_ctl,
      [BL_GOAL_LTL] = bl_judge_ltl,
      [BL_GOAL_EACH_FIRES] = bl_judge_each_fires,
      [BL_GOAL_NEVER_TWICE] = bl_judge_never_twice,
  };
  pass *p = context;
  p->scratch = bl_pool_child(p->results);
  bl_view view = bl_view_new(p->scratch, p->check);
  view.gave_up = &p->outcome->obstacle;
  bl_outcome found = {.loop_from = BL_NONE, .doomed_from = BL_NONE};
  BL_PUSH(p->scratch, found.path.nodes, 0);
  judges[p->goal->kind](&view, p->goal, &found);
  p->outcome->obstacle = found.obstacle;
  if (found.verdict == BL_UNKNOWN) return BL_OK;
  found.path = (bl_path){copy_ids(p->results, found.path.nodes), copy_ids(p->results, found.path.labels)};
  found.groups = copy_ids(p->results, found.groups);
  *p->outcome = found;
  return BL_OK;
}

typedef struct {
  bl_pool *pool;
  bl_check *check;
  const bl_goal *goals;
  bl_outcome *outcomes;
  size_t count;
  size_t fired_goal, fired_groups; // so many groups of that goal are known to have fired
} agenda;

// A goal that has met an obstacle would meet it again in a larger space.
static bool is_pending(const agenda *a, size_t goal) {
  return a->outcomes[goal].verdict == BL_UNKNOWN && a->outcomes[goal].obstacle == BL_NO_OBSTACLE;
}

static void judge(const agenda *a, size_t goal) {
  pass p = {a->pool, NULL, a->check, &a->goals[goal], &a->outcomes[goal]};
  bl_diag diag;
  if (bl_protect(run_pass, &p, &diag) != BL_OK && !p.outcome->obstacle)
    p.outcome->obstacle = BL_OBSTACLE_MEMORY;
  bl_pool_free(p.scratch);
}

static bool all_groups_fired(agenda *a, size_t goal) {
  if (a->fired_goal != goal) a->fired_groups = 0;
  a->fired_goal = goal;
  const bl_goal *g = &a->goals[goal];
  while (a->fired_groups < g->groups.count &&
         bl_first_state(a->check->space, g->groups.items[a->fired_groups]) != BL_NONE)
    a->fired_groups++;
  return a->fired_groups == g->groups.count;
}

// Judges the goals that a cheap test shows to be ripe, and returns whether none is unripe.
static bool judge_cheaply(agenda *a) {
  bool all_ripe = true;
  for (size_t i = 0; i < a->count; i++) {
    const bl_goal *goal = &a->goals[i];
    if (!is_pending(a, i) || (goal->kind != BL_GOAL_EACH_FIRES && !goal->awaited.count)) continue;
    if (goal->awaited.count ? bl_first_state(a->check->space, goal->awaited) != BL_NONE
                            : all_groups_fired(a, i))
      judge(a, i);
    all_ripe &= !is_pending(a, i);
  }
  return all_ripe;
}

// Stops at the first goal that stays unknown, and returns whether there was none.
static bool judge_in_turn(const agenda *a, bool due) {
  for (size_t i = 0; i < a->count; i++) {
    if (due && is_pending(a, i)) judge(a, i);
    if (is_pending(a, i)) return false;
  }
  return true;
}

static void search(agenda *a) {
  bl_check *check = a->check;
  for (uint32_t judged_at = 0; check->end == BL_SEARCH_PAUSED;) {
    uint32_t expanded = bl_space_count(check->space).expanded;
    if (expanded > 0 && judge_cheaply(a)) {
      bool due = expanded / 2 >= judged_at;
      if (judge_in_turn(a, due)) return;
      if (due) judged_at = expanded;
    }
    uint32_t round = expanded / ROUND_DIVISOR > SMALLEST_ROUND ? expanded / ROUND_DIVISOR : SMALLEST_ROUND;
    check->end =
        check->keep_going(check->context, false) ? bl_space_grow(check->space, round) : BL_SEARCH_INTERRUPTED;
  }
}

void bl_check_decide(bl_pool *pool, bl_check *check, const bl_goal *goals, bl_outcome *outcomes,
                     size_t count) {
  agenda a = {.pool = pool, .check = check, .goals = goals, .outcomes = outcomes, .count = count};
  for (size_t i = 0; i < count; i++) outcomes[i] = (bl_outcome){.loop_from = BL_NONE, .doomed_from = BL_NONE};
  if (check->grow) search(&a);
  for (size_t i = 0; i < count; i++)
    if (is_pending(&a, i) && bl_space_count(check->space).states > 0) judge(&a, i);
}
