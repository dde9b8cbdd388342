-- Checks the same properties with and without reduction, and asserts that the answers agree.
local assert = require "luassert"
local replay = require "spec.support.replay"

-- Returns whether the full search was small enough to compare with, and whether reduction saved states.
return function(system, properties, limits, what)
  local function check(reduce)
    return system:check(
      properties,
      { max_states = limits.max_states, engine = limits.engine, reduce = reduce }
    )
  end
  local full = check(false)
  if full.stopped == "max-states" then return false, false end
  local reduced = check(true)
  for index, expected in ipairs(full.properties) do
    local found = reduced.properties[index]
    local about = ("%s, %s"):format(what, expected.name)
    if expected.verdict ~= "unknown" and reduced.stopped ~= "max-states" then
      assert.are.equal(expected.verdict, found.verdict, about)
      if not expected.trace[1] and not found.trace[1] and expected.name:find "dead" then
        assert.are.same(expected.elements, found.elements, about)
      end
    end
    if found.trace[1] then replay(system, found) end
  end
  return true, reduced.states < full.states
end
