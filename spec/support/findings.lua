-- What bpmnlua says about a model in the spec notation.
local bpmnlua = require "bpmnlua"
local notation = require "spec.support.notation"
local replay = require "spec.support.replay"

local M = {}

function M.system(text, options)
  return bpmnlua.load(notation.source(text)):compile(options)
end

-- The results by name, for a list of properties or by default the general ones. Each trace is replayed.
function M.results(text, properties, options)
  local system, results = M.system(text, options), {}
  for _, result in ipairs(system:check(properties).properties) do
    if result.verdict == "violated" then replay(system, result) end
    results[result.name] = result
  end
  return results
end

-- The result of one property, which must be violated.
function M.violation(property, text, options)
  local result = M.results(text, { property }, options)[property]
  assert(result.verdict == "violated", property .. " is not violated")
  return result
end

function M.says(text, ...)
  for _, part in ipairs { ... } do
    assert(tostring(text):find(part, 1, true), ("no '%s' in: %s"):format(part, text))
  end
end

function M.omits(text, part)
  assert(not tostring(text):find(part, 1, true), ("'%s' in: %s"):format(part, text))
end

return M
