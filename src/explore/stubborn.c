#include "explore/stubborn.h"

const bl_footprints *bl_footprints_new(bl_pool *pool, const bl_matcher *matcher, const bl_search_options *options) {
  (void)pool, (void)matcher, (void)options;
  return NULL;
}

bl_stubborn *bl_stubborn_new(bl_pool *pool, const bl_footprints *footprints) {
  (void)pool, (void)footprints;
  return NULL;
}

bl_expansion bl_stubborn_reduce(bl_stubborn *stubborn, bl_worker *worker, bl_state state, bl_steps *out, size_t first) {
  (void)stubborn, (void)worker, (void)state, (void)out, (void)first;
  return BL_EXPANDED_ALL;
}
