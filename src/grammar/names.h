// Names that Groove accepts for rules, types and labels.
#ifndef BL_GRAMMAR_NAMES_H
#define BL_GRAMMAR_NAMES_H

#include <stdbool.h>
#include <stddef.h>

// A legal name has at most BL_NAME_LENGTH bytes. A buffer of BL_NAME_SIZE also has room for a number.
enum { BL_NAME_LENGTH = 200, BL_NAME_SIZE = BL_NAME_LENGTH + 24 };

// Writes a terminated legal name that reads like `text`, and returns its length. Letters of the
// major scripts and digits stay, and each run of anything else between them becomes one underscore.
size_t bl_name_legalise(const char *text, size_t length, char name[BL_NAME_SIZE]);

// Whether Groove accepts this name. Every character beyond ASCII is taken for a letter.
bool bl_name_is_legal(const char *text, size_t length);

// Writes a key, no longer than the legal name, that is equal for names that differ in case alone.
// It may be equal for a few others too. Returns its length.
size_t bl_name_fold(const char *name, size_t length, char key[BL_NAME_SIZE]);

#endif
