-- Explores a grammar with and without reduction, and asserts that both searches find all final states,
-- fire the same rules and reach the same watched conditions. Returns the numbers of states, or nothing
-- if the full search has too many.
local assert = require "luassert"
local engine = require "bpmnlua.core.engine"

local function explore(matcher, options)
  options.max_states, options.threads = 1500, 1
  local space <close> = matcher:space(options)
  space:grow()
  local applied = {}
  for _, name in ipairs(space:applied()) do
    applied[name] = true
  end
  return space:status() == "exhausted" and space:counts(), applied
end

return function(grammar, what)
  local matcher <close> = assert(engine.matcher(grammar))
  local full, expected = explore(matcher, {})
  if not full then return end
  local reduced, fired = explore(matcher, { reduce = "reachability" })
  assert.are.equal(full.final_states, reduced.final_states, what)
  for _, rule in ipairs(grammar:rules()) do
    local name = rule.name
    if not rule.condition then assert(expected[name] == fired[name], ("%s: %s"):format(what, name)) end
    for _, reduce in ipairs(rule.condition and { "reachability", "target" } or {}) do
      local _, reached = explore(matcher, { reduce = reduce, watched = { name } })
      assert(expected[name] == reached[name], ("%s: %s by %s"):format(what, name, reduce))
    end
  end
  return reduced.states, full.states
end
