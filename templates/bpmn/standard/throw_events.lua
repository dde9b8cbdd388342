-- End events and intermediate throw events.
--
-- An event sends its messages in its first step. Each further thing that it throws is a stage of its own,
-- and the token waits at the event between two stages.
local throw_events = {}

---One stage of a throw or end event.
---@class bpmn.Throw
---@field event table
---@field rules bpmn.Rules
---@field definition? table
---@field entries table[] The places from which the token comes.
---@field first boolean
---@field next? bpmn.Place Where the token waits for the next stage.
local Throw = {}
Throw.__index = Throw

---Makes the rules of this stage: `find` gives the thrower's instance, whose token is taken, and `body` goes on.
---@param body? fun(instance: bpmn.Instance)
---@param find? fun(rule: bpmn.Rule): bpmn.Instance
---@param options? table As for `rules:new`.
function Throw:each(body, find, options)
  local event = self.event
  for _, entry in ipairs(self.entries) do
    self.rules:each(event, self.definition and "throw" or nil, function(rule)
      local instance = find and find(rule) or rule:running(event.scope)
      instance:take(entry)
      if self.first then rule:send(event) end
      if body then body(instance) end
    end, options)
  end
end

---Counts the arrival at an end event, in an instance that the throw does not remove.
---@param instance bpmn.Instance
function Throw:arrive(instance)
  if self.first and self.event.kind == "endEvent" then instance:tally("Ended", self.event.id, 2) end
end

---Arrives and moves on in one step.
---@param instance bpmn.Instance
function Throw:go_on(instance)
  self:arrive(instance)
  self:move_on(instance)
end

---Puts the token at the next stage, or on the flows that follow the event.
---@param instance bpmn.Instance
function Throw:move_on(instance)
  local event = self.event
  if self.next then return instance:put(self.next) end
  local links = self.rules.wiring:links(event)
  for _, catch in ipairs(links or {}) do
    instance:leave(catch)
  end
  if not links and event.kind ~= "endEvent" then instance:leave(event) end
end

---A stage that throws nothing.
function Throw:pass()
  self:each(function(instance)
    self:go_on(instance)
  end)
end

---@param throw bpmn.Throw
local function terminate(throw)
  throw:each(function(instance)
    instance:clear()
    if instance.scope.kind == "adHocSubProcess" then
      instance:tally("Note", throw.rules:place(instance.scope, "closed").id, 1)
    end
  end)
end

---@param module string
---@return fun(throw: bpmn.Throw)
local function from(module)
  return function(throw)
    require("bpmnlua.templates.bpmn.standard." .. module).throw(throw)
  end
end

-- In the order in which they are thrown. Nothing follows a final one; all signals go out in one stage.
local STAGES = {
  { kind = "signal", template = from "signals", once = true },
  { kind = "compensate", template = from "compensation" },
  { kind = "escalation", template = from "exceptions" },
  { kind = "error", template = from "exceptions", final = true },
  { kind = "cancel", template = from "transactions", final = true },
  { kind = "terminate", template = terminate, final = true },
}

---@param definitions table[]
---@return { template: fun(throw: bpmn.Throw), definition: table? }[]
local function stages_of(definitions)
  local stages = {}
  for _, stage in ipairs(definitions[1] and STAGES or {}) do
    for _, definition in ipairs(definitions) do
      if definition.kind == stage.kind then
        stages[#stages + 1] = { template = stage.template, definition = definition }
        if stage.final then return stages end
        if stage.once then break end
      end
    end
  end
  return stages[1] and stages or { { template = Throw.pass } }
end

---@param event table
---@param rules bpmn.Rules
function throw_events.throw(event, rules)
  local links = rules.wiring:links(event)
  if links and not links[1] then
    rules:warn(
      event,
      "link-without-catch",
      "the link of %s has no catch in its scope, so its token ends there"
    )
  end
  local stages, entries = stages_of(rules.wiring:throws(event)), rules:entries(event)
  for index, stage in ipairs(stages) do
    local next = stages[index + 1] and rules:place(event, "stage " .. index + 1)
    local throw =
      { event = event, rules = rules, definition = stage.definition, entries = entries, next = next }
    throw.first = index == 1
    stage.template(setmetatable(throw, Throw))
    entries = { next }
  end
end

return throw_events
