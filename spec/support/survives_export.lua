-- Asserts that a system, exported and read back, has the same counts on the same engine.
-- Returns false, without comparing, if it has more than `limit` states.

local builder = require "bpmnlua.builder"
local core = require "bpmnlua.core.groove"

local function summary(system, limit)
  local report = system:explore { max_states = limit, threads = 1 }
  if report.stopped and report.stopped ~= "cut" then return nil end
  local counts = { report.engine, report.rules, report.states, report.transitions, report.final_states }
  return table.concat(counts, " ") .. " " .. tostring(report.stopped)
end

return function(system, limit)
  limit = limit or 20000
  local before = summary(system, limit)
  if not before then return false end
  local copy = builder.grammar()
  core.read(copy, "export.gps", core.files(system.grammar))
  local after = summary(copy:system(), limit)
  assert(before == after, ("before export: %s; after: %s"):format(before, after))
  return true
end
