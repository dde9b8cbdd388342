-- Runs busted inside the program, so that instrumented builds need no preloaded library.
require("busted.runner") { standalone = false }
