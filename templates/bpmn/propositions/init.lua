-- BPMN's inline atoms and propositions, as entries for a template set. Their code is loaded on first use.

local FOLDER = "bpmnlua.templates.bpmn.propositions."

---@param name string
---@return fun(query: bpmnlua.Query, least: integer, element: string)
local function count(name)
  return function(query, least, element)
    return require(FOLDER .. "atoms")[name](query, least, element)
  end
end

return {
  atoms = {
    at = { help = 'at("Task, flow, gateway or event")', count = count "at" },
    running = { help = 'running("Pool")', count = count "running" },
    message = { help = 'message("Message flow")', count = count "message" },
    terminated = {
      help = 'terminated("Pool")',
      holds = function(query, process)
        return require(FOLDER .. "atoms").terminated(query, process)
      end,
    },
  },
  ---@param query bpmnlua.Query
  ---@param description table
  proposition = function(query, description)
    return require(FOLDER .. "situation")(query, description)
  end,
}
