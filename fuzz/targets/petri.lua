-- The PNML loader, through its rules to a short check.

local harness = require "fuzz.harness"

return { seeds = harness.examples("philosophers.pnml"), run = harness.check }
