// A breadth-first search meets a cut late, since it takes a long run to pass a bound. A probe
// tries a few long runs, so that a search that can prove nothing learns it early.
#ifndef BL_EXPLORE_PROBE_H
#define BL_EXPLORE_PROBE_H

#include "explore/store.h"

// Looks for a run from the stored state `from` to a cut, through states that the store lacks. Fills
// `run` with those states in order and returns true, or returns false. The result depends on the
// arguments alone. May unwind.
bool bl_probe_for_cut(bl_pool *pool, bl_worker *worker, const bl_store *known, uint32_t from, bl_store *run);

#endif
