#include "explore/batch.h"

enum { MOST_RECORDS = 2048 }; // keeps a batch and its successors in the cache

void bl_batch_init(bl_batch *batch, bl_pool *pool) { *batch = (bl_batch){.pool = pool, .out.pool = pool}; }

void bl_batch_fill(bl_batch *batch, const bl_store *store, uint32_t first, uint32_t count) {
  const uint32_t *positions = store->positions.items + first;
  while (count > 1 && positions[count - 1] - positions[0] > MOST_RECORDS) count /= 2;
  size_t span =
      positions[count - 1] - positions[0] + bl_record_span(bl_store_get(store, first + count - 1).size);
  BL_RESERVE(batch->pool, batch->input, span + BL_STATE_SLACK / sizeof(bl_record));
  memcpy(batch->input.items, store->records.items + positions[0], span * sizeof(bl_record));
  batch->first = first;
  batch->count = count;
  batch->whole = false;
}

static void hash_targets(bl_batch *batch) {
  const bl_steps *out = &batch->out;
  BL_RESERVE(batch->pool, batch->hashes, out->steps.count + BL_BATCH_LOOKAHEAD);
  bl_store_hash_targets(out, batch->hashes.items);
  memset(batch->hashes.items + out->steps.count, 0, BL_BATCH_LOOKAHEAD * sizeof(uint32_t));
}

typedef struct {
  bl_batch *batch;
  bl_hand *hand;
  bool shared;
} job;

static bl_status expand_states(void *context) {
  const job *work = context;
  bl_batch *batch = work->batch;
  bl_hand *hand = work->hand;
  if (!hand->worker) hand->worker = hand->matcher->worker(hand->matcher, hand->pool);
  if (hand->footprints && !hand->stubborn) hand->stubborn = bl_stubborn_new(hand->pool, hand->footprints);
  hand->worker->shared = work->shared;
  batch->out.steps.count = batch->out.bytes.count = batch->outcomes.count = 0;
  const bl_record *record = batch->input.items;
  for (uint32_t i = 0; i < batch->count; i++, record += bl_record_span(record->size)) {
    size_t first = batch->out.steps.count;
    bl_state state = bl_record_state(record);
    bl_expansion how = hand->matcher->expand(hand->worker, state, &batch->out);
    if (how == BL_EXPAND_ALONE) {
      batch->result = BL_BATCH_NEEDS_ALONE;
      return BL_OK;
    }
    if (how == BL_EXPANDED_ALL && hand->stubborn && !batch->whole)
      how = bl_stubborn_reduce(hand->stubborn, hand->worker, state, &batch->out, first);
    BL_PUSH(batch->pool, batch->outcomes, (bl_outcome){(uint32_t)batch->out.steps.count, how});
  }
  hash_targets(batch);
  batch->result = BL_BATCH_EXPANDED;
  return BL_OK;
}

void bl_batch_expand(bl_batch *batch, bl_hand *hand, bool shared) {
  bl_diag ignored;
  if (bl_protect(expand_states, &(job){batch, hand, shared}, &ignored) == BL_OK) return;
  batch->result = BL_BATCH_NO_MEMORY;
  hand->worker = NULL; // they were left half way
  hand->stubborn = NULL;
}
