// The allocator of the program's Lua state.
#ifndef BL_HOST_MAIN_HEAP_H
#define BL_HOST_MAIN_HEAP_H

#include <stddef.h>

// A lua_Alloc, for one state on one thread.
void *bl_heap_resize(void *unused, void *block, size_t old_size, size_t size);

#endif
