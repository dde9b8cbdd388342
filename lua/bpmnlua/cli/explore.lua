-- bpmnlua explore

local analysis = require "bpmnlua.cli.analysis"
local output = require "bpmnlua.cli.output"
local request = require "bpmnlua.cli.request"

---@param settings bpmnlua.cli.Settings
---@return integer status
return function(settings)
  if settings.output then require("bpmnlua.files").require_folder(settings.output) end
  local results, limits = output.new(settings), request.watched_limits(settings)
  results:add(analysis.run(settings.operands[1], settings, function(system)
    if not settings.output then return system:explore(limits) end
    return require("bpmnlua.groove.space").write(system, settings.output, limits)
  end))
  return results:finish()
end
