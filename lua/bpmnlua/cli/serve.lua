-- bpmnlua serve

local request = require "bpmnlua.cli.request"

---@param settings bpmnlua.cli.Settings
---@return integer status
return function(settings)
  return require("bpmnlua.serve").run {
    file = settings.operands[1],
    port = settings.port,
    options = request.options(settings),
    limits = request.limits(settings),
  }
end
