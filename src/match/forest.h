// The forest matcher, for grammars whose graphs are all forests (shape.h).
#ifndef BL_MATCH_FOREST_H
#define BL_MATCH_FOREST_H

#include "match/matcher.h"
#include "match/shape.h"

bl_matcher *bl_forest_new(bl_pool *pool, const bl_shape *shape); // the shape has no obstacle; may unwind

#endif
