-- Explores a grammar with and without reduction, and asserts that both searches find all final states
-- and fire the same rules. Returns the numbers of states, or nothing if the full search has too many.
local assert = require "luassert"
local engine = require "bpmnlua.core.engine"

local function explore(matcher, options)
  local space <close> = matcher:space(options)
  space:grow()
  return space:status() == "exhausted" and space:counts(), space:applied()
end

local function without_conditions(grammar, names)
  local kept = {}
  for _, name in ipairs(names) do
    kept[#kept + 1] = not grammar:rule_info(name).condition and name or nil
  end
  return kept
end

return function(grammar, what)
  local matcher <close> = assert(engine.matcher(grammar))
  local full, all_applied = explore(matcher, { max_states = 1500, threads = 1 })
  if not full then return end
  local reduced, applied = explore(matcher, { reduce = "reachability", threads = 1 })
  assert.are.equal(full.final_states, reduced.final_states, what)
  assert.are.same(without_conditions(grammar, all_applied), without_conditions(grammar, applied), what)
  return reduced.states, full.states
end
