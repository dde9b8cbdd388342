#include "explore/probe.h"

enum { RUNS = 6, MOST_STEPS = 4000, MOST_BYTES = 1 << 25 }; // the last is for all successors of all runs

typedef struct {
  bl_worker *worker;
  const bl_store *known;
  bl_store *run;
  bl_steps out;
  uint64_t dice;
  size_t spent;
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
    if (score <= best_score || bl_store_has(self->known, target) || bl_store_has(self->run, target)) continue;
    best = target;
    best_score = score;
  }
  return best;
}

static bool walk(probe *self, bl_state state) {
  for (uint32_t length = 0; length < MOST_STEPS && self->spent < MOST_BYTES; length++) {
    self->out.steps.count = self->out.bytes.count = 0;
    if (self->worker->matcher->expand(self->worker, state, &self->out) == BL_EXPANDED_CUT) return true;
    self->spent += self->out.bytes.count;
    bl_state next = choose_successor(self);
    if (!next.size) break;
    state = bl_store_get(self->run, bl_store_add(self->run, next));
  }
  return false;
}

bool bl_probe_for_cut(bl_pool *pool, bl_worker *worker, const bl_store *known, uint32_t from, bl_store *run) {
  probe self = {.worker = worker, .known = known, .run = run, .out.pool = pool};
  for (unsigned attempt = 0; attempt < RUNS; attempt++) {
    bl_store_init(run, pool);
    if (walk(&self, bl_store_get(known, from))) return true;
  }
  return false;
}
