-- The graph conditions behind the general properties, and the cuts that keep a state space finite.
local conditions = {}

---An instance with `count` leaves at one position, whichever it is.
---@param rule bpmn.Rule
---@param type string
---@param count integer
local function crowded(rule, type, count)
  local instance, position = rule:instance("context"), rule.builder:variable "string"
  for _ = 1, count do
    rule.builder:context_edge(instance:leaf("context", type), "position", position)
  end
end

---@param _ table
---@param rules bpmn.Rules
function conditions.unsafe(_, rules)
  crowded(rules:condition "Unsafe", "FlowToken", 2)
end

---@param _ table
---@param rules bpmn.Rules
function conditions.ended_twice(_, rules)
  crowded(rules:condition "EndedTwice", "Ended", 2)
end

---@param _ table
---@param rules bpmn.Rules
function conditions.message_waiting(_, rules)
  rules:condition("MessageWaiting"):root("context", "Message")
end

---No instance runs, and none can start.
---@param model table
---@param rules bpmn.Rules
function conditions.all_terminated(model, rules)
  local rule = rules:condition "AllTerminated"
  rule:instance "forbid"
  rule:root("forbid", "Pending")
  for _, process in ipairs(model.processes) do
    require("bpmnlua.templates.bpmn.standard.processes").cannot_start(rule, process)
  end
end

---@param _ table
---@param rules bpmn.Rules
function conditions.too_many_tokens(_, rules)
  crowded(rules:condition("TooManyTokens", { cut = true }), "Token", rules.options.max_tokens + 1)
end

---@param model table
---@param rules bpmn.Rules
function conditions.too_many_instances(model, rules)
  if not next(rules.nested) then return end
  for _, node in ipairs(model.nodes) do
    if rules.nested[node.id] then
      local rule = rules:condition("TooManyInstances", { cut = true, elements = { node.id } })
      local instance = rule:running(node.scope)
      for _ = 0, rules.options.max_tokens do
        instance:child("context", nil, node.id)
      end
    end
  end
end

---@param model table
---@param rules bpmn.Rules
function conditions.too_many_calls(model, rules)
  local called = false
  for _, process in ipairs(model.processes) do
    called = called or process.callers[1] ~= nil
  end
  for _, chain in ipairs(called and rules.wiring:nesting():deep_calls() or {}) do
    local rule, instance = rules:condition("TooManyCalls", { cut = true }), nil
    for link in chain:gmatch "." do
      instance = instance and instance:child "context" or rule:instance "context"
      if link == "c" then rule.builder:context_flag(instance.node, "called") end
    end
  end
end

---@param system table
---@return table
function conditions.each_starts(system)
  local starters, groups = system.vocabulary.starters, {}
  for _, node in ipairs(system.model.nodes) do
    if node.category == "activity" then
      groups[#groups + 1] = { element = node.id, rules = starters[node] or {} }
    end
  end
  return { each_fires = groups }
end

---Makes the rules that had to wait for all templates, and states the assumptions.
---@param _ table
---@param rules bpmn.Rules
function conditions.finish(_, rules)
  if rules.wiring.compensates then require("bpmnlua.templates.bpmn.standard.compensation").runs(rules) end
  for _, action in ipairs(rules.deferred) do
    action()
  end
  if next(rules.noted) then require "bpmnlua.templates.bpmn.standard.assumptions"(rules) end
  local message = "States with more than %d tokens at a place, instances of an activity or nested calls"
    .. " are not explored further (max_tokens)."
  rules.context.assume { message = message:format(rules.options.max_tokens), elements = {}, only_if_cut = true }
end

return conditions
