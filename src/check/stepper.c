#include "check/stepper.h"

#include <string.h>

enum { SHORTENING_EFFORT = 200000 }; // in steps generated

struct bl_stepper {
  bl_pool *pool, *worker_pool;
  bl_matcher *matcher;
  bl_worker *worker; // NULL while it runs, so that one which has unwound is replaced
  bl_symbols *states;
  bl_bytes padded;
  bl_steps steps;
};

bl_stepper *bl_stepper_new(bl_pool *pool, bl_matcher *matcher) {
  bl_stepper *stepper = BL_NEW(pool, bl_stepper, 1);
  *stepper = (bl_stepper){.pool = pool, .matcher = matcher, .steps.pool = pool};
  stepper->states = bl_symbols_new(pool);
  return stepper;
}

uint32_t bl_stepper_number(bl_stepper *stepper, bl_state state) {
  return bl_symbols_intern(stepper->states, state.size ? (const void *)state.bytes : "", state.size);
}

bool bl_stepper_knows(const bl_stepper *stepper, uint32_t state) {
  return state > 0 && state < bl_symbols_count(stepper->states);
}

bl_state bl_stepper_state(const bl_stepper *stepper, uint32_t state) {
  return (bl_state){(const uint8_t *)bl_symbols_text(stepper->states, state),
                    (uint32_t)bl_symbols_length(stepper->states, state)};
}

static bl_state pad(bl_stepper *stepper, bl_state state) {
  BL_RESERVE(stepper->pool, stepper->padded, (size_t)state.size + BL_STATE_SLACK);
  if (state.size) memcpy(stepper->padded.items, state.bytes, state.size);
  memset(stepper->padded.items + state.size, 0, BL_STATE_SLACK);
  return (bl_state){stepper->padded.items, state.size};
}

static bl_worker *take_worker(bl_stepper *stepper) {
  bl_worker *worker = stepper->worker;
  stepper->worker = NULL;
  if (worker) return worker;
  bl_pool_free(stepper->worker_pool);
  stepper->worker_pool = NULL;
  stepper->worker_pool = bl_pool_child(stepper->pool);
  return stepper->matcher->worker(stepper->matcher, stepper->worker_pool);
}

const bl_steps *bl_stepper_expand(bl_stepper *stepper, uint32_t state, bool *cut) {
  bl_state padded = pad(stepper, bl_stepper_state(stepper, state));
  bl_worker *worker = take_worker(stepper);
  stepper->steps.steps.count = stepper->steps.bytes.count = 0;
  *cut = stepper->matcher->expand(worker, padded, &stepper->steps) == BL_EXPANDED_CUT;
  stepper->worker = worker;
  return &stepper->steps;
}

const bl_graph *bl_stepper_decode(bl_stepper *stepper, bl_state state) {
  bl_state padded = pad(stepper, state);
  bl_worker *worker = take_worker(stepper);
  const bl_graph *graph = stepper->matcher->decode(worker, padded);
  stepper->worker = worker;
  return graph;
}

uint32_t bl_stepper_target(bl_stepper *stepper, const bl_step *step) {
  return bl_stepper_number(stepper, (bl_state){stepper->steps.bytes.items + step->offset, step->size});
}

typedef struct {
  bl_stepper *stepper;
  bl_pool *pool;
  bl_ids awaited, replayed;
  size_t effort;
} shortening;

static bool contains(bl_ids rules, uint32_t rule) {
  BL_EACH (known, rules) {
    if (*known == rule) return true;
  }
  return false;
}

// The first step from `state` by one of the rules, or NULL.
static const bl_step *find_step(shortening *s, uint32_t state, bl_ids rules) {
  bool cut;
  const bl_steps *found = bl_stepper_expand(s->stepper, state, &cut);
  s->effort += found->steps.count + 1;
  BL_EACH (step, found->steps) {
    if (contains(rules, step->rule)) return step;
  }
  return NULL;
}

static bool replays_without(shortening *s, const bl_path *path, size_t dropped) {
  uint32_t state = path->nodes.items[dropped];
  s->replayed.count = 0;
  for (size_t i = dropped + 1; i < path->labels.count; i++) {
    const bl_step *step = find_step(s, state, (bl_ids){&path->labels.items[i], 1, 0});
    if (!step) return false;
    state = bl_stepper_target(s->stepper, step);
    BL_PUSH(s->pool, s->replayed, state);
  }
  return !s->awaited.count || find_step(s, state, s->awaited);
}

// From the end backwards: a step is free to go once those that depended on it have gone.
void bl_stepper_shorten(bl_stepper *stepper, bl_pool *pool, bl_path *path, bl_ids kept, bl_ids awaited) {
  shortening s = {.stepper = stepper, .pool = pool, .awaited = awaited};
  for (size_t i = path->labels.count; i-- > 0 && s.effort < SHORTENING_EFFORT;) {
    if (contains(kept, path->labels.items[i]) || !replays_without(&s, path, i)) continue;
    for (size_t j = 0; j < s.replayed.count; j++) {
      path->labels.items[i + j] = path->labels.items[i + j + 1];
      path->nodes.items[i + j + 1] = s.replayed.items[j];
    }
    path->labels.count--;
    path->nodes.count--;
  }
}
