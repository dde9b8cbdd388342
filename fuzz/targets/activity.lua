-- The loaders of both dialects of activity diagrams, through their rules to a short check.

local harness = require "fuzz.harness"

return {
  seeds = harness.examples("office.uml", "countdown.xmi"),
  run = function(text)
    harness.check(text, text:find("<inputs") and { input = "examples/countdown-input.xmi" } or nil)
  end,
}
