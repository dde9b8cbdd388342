-- A helper for busted: each system that a spec makes must survive export.
--   scripts/test spec --helper spec/support/export_every_model.lua

local System = require "bpmnlua.system"
local busted = require "busted"
local survives_export = require "spec.support.survives_export"

local MOST_STATES = 3000
local new, made, compared, too_large, failures = System.new, {}, 0, 0, {}

function System.new(...)
  local system = new(...)
  made[#made + 1] = system
  return system
end

busted.subscribe({ "test", "end" }, function(test)
  for _, system in ipairs(table.move(made, 1, #made, 1, {})) do
    -- Some specs leave a malformed rule on purpose.
    if pcall(system.grammar.build, system.grammar) then
      local ok, outcome = pcall(survives_export, system, MOST_STATES)
      if not ok then failures[#failures + 1] = ("%s: %s"):format(test.name, outcome) end
      compared, too_large = compared + (outcome and 1 or 0), too_large + (outcome and 0 or 1)
    end
  end
  made = {}
  return nil, true
end)

busted.subscribe({ "exit" }, function()
  local summary = "Exported and compared %d systems, of which %d differ. %d more have over %d states."
  print(summary:format(compared, #failures, too_large, MOST_STATES))
  assert(#failures == 0, table.concat(failures, "\n"))
  return nil, true
end)
