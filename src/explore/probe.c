#include "explore/probe.h"

#include "explore/store.h"

enum {
  MOST_STEPS = 20000,
  MOST_BYTES = 1 << 25, // of all successors made
  PATIENCE = 200,       // steps without growth
  MOST_RETREATS = 30,
};

// A climb towards larger states. It keeps the run up to the largest so far, and starts again from
// there when it makes no headway. `tried` also has the states that it has backed out of.
typedef struct {
  bl_pool *pool;
  bl_worker *worker;
  bool *applied;
  bl_store tried;
  bl_ids run;
  bl_steps out;
  uint64_t dice;
} probe;

static uint32_t roll(probe *self) {
  self->dice = self->dice * 6364136223846793005U + 1442695040888963407U;
  return (uint32_t)(self->dice >> 60);
}

// A new successor, by preference a large one, since bounds are on size. Its size is 0 if there is none.
static bl_state choose_successor(probe *self) {
  bl_state best = {0};
  uint64_t best_score = 0;
  BL_EACH (step, self->out.steps) {
    if (step->size == BL_NONE) continue;
    bl_state target = {self->out.bytes.items + step->offset, step->size};
    uint64_t score = 8 * (uint64_t)target.size + roll(self);
    if (score <= best_score || bl_store_has(&self->tried, target)) continue;
    best = target;
    best_score = score;
  }
  return best;
}

static bool climb(probe *self, bl_state start) {
  size_t peak = 0, peak_size = start.size, spent = 0;
  for (unsigned steps = 0, retreats = 0; steps < MOST_STEPS && spent < MOST_BYTES && retreats < MOST_RETREATS;
       steps++) {
    bl_state state =
        self->run.count ? bl_store_get(&self->tried, self->run.items[self->run.count - 1]) : start;
    self->out.steps.count = self->out.bytes.count = 0;
    if (self->worker->matcher->expand(self->worker, state, &self->out) == BL_EXPANDED_CUT) return true;
    spent += self->out.bytes.count;
    BL_EACH (step, self->out.steps) self->applied[step->rule] = true;
    bl_state next = choose_successor(self);
    if (!next.size || self->run.count > peak + PATIENCE) {
      self->run.count = peak -= peak > 0; // the peak itself may be a dead end
      retreats++;
      continue;
    }
    BL_PUSH(self->pool, self->run, bl_store_add(&self->tried, next));
    if (next.size <= peak_size) continue;
    peak = self->run.count;
    peak_size = next.size;
  }
  return false;
}

bool bl_probe_for_cut(bl_pool *pool, bl_matcher *matcher, bool *applied) {
  probe self = {.pool = pool, .worker = matcher->worker(matcher, pool), .applied = applied, .out.pool = pool};
  bl_store_init(&self.tried, pool);
  return climb(&self, matcher->start);
}
