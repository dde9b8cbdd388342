-- The article's graph conditions and general properties, and the cuts that take the place of bounds.
local properties = {}

---Two tokens of one instance at one position, be it a flow or a task.
---@param rules bpmn.Rules
function properties.unsafe(_, rules)
  local instance = rules:condition("Unsafe"):instance "context"
  local position = instance.builder:variable "string"
  for _ = 1, 2 do
    instance.builder:context_edge(instance:leaf("context", "Token"), "position", position)
  end
end

---@param model table
---@param rules bpmn.Rules
function properties.all_terminated(model, rules)
  local rule = rules:condition "AllTerminated"
  rule:root("forbid", "State", "running")
  rule:root("forbid", "Pending")
  for _, process in ipairs(model.processes) do
    require("bpmnlua.templates.bpmn.standard.processes").cannot_start(rule, process)
  end
end

---@param model table
---@param rules bpmn.Rules
function properties.too_many_messages(model, rules)
  for _, flow in ipairs(model.message_flows) do
    local rule = rules.wiring:carries(flow)
      and rules:condition("TooManyMessages", { cut = true, elements = { flow.id } })
    if rule then rule:root("context", "Message", flow.id, rules.options.max_tokens + 1) end
  end
end

---Terminated instances count, since they stay in the state.
---@param model table
---@param rules bpmn.Rules
function properties.too_many_processes(model, rules)
  for _, process in ipairs(model.processes) do
    if require("bpmnlua.templates.bpmn.standard.processes").starts(rules.wiring, process).inside[1] then
      local rule = rules:condition("TooManyProcesses", { cut = true, elements = { process.id } })
      for _ = 0, rules.options.max_tokens do
        rule:instance("context", process.id, process.id)
      end
    end
  end
end

---@return table goal
function properties.every_run_ends()
  return { eventually = "AllTerminated" }
end

---One group, as yet without rules, for each node that `accept` takes.
---@param model table
---@param accept fun(node: table): boolean
---@return { element: string, rules: string[] }[] groups
---@return table<table, string[]> rules By node.
local function groups_of(model, accept)
  local groups, rules = {}, {}
  for _, node in ipairs(model.nodes) do
    if accept(node) then
      rules[node] = {}
      groups[#groups + 1] = { element = node.id, rules = rules[node] }
    end
  end
  return groups, rules
end

---@param system table
---@return table goal
function properties.ends_once(system)
  local groups, rules = groups_of(system.model, function(node)
    return node.kind == "endEvent"
  end)
  for _, rule in ipairs(system.grammar:rules()) do
    local step = system.vocabulary.steps[rule.name]
    -- An event that throws several things takes a step for each, and only the first counts.
    local arrives = step and step.from and (step.from.kind == "sequenceFlow" or step.from.word == "before")
    if arrives and rules[step.element] then table.insert(rules[step.element], rule.name) end
  end
  return { never_twice = groups }
end

---@param system table
---@return table goal
function properties.each_completes(system)
  local groups, rules = groups_of(system.model, function(node)
    return node.category == "activity"
  end)
  for _, completion in ipairs(system.vocabulary.completions) do
    table.insert(rules[completion.activity], completion.rule)
  end
  return { each_fires = groups }
end

---The article has no such condition, so it is added only when it is asked for.
---@param system table
---@return table goal
function properties.no_message_left(system)
  if not system.grammar:rule_info "MessageWaiting" then
    require("bpmnlua.templates.bpmn.standard.conditions").message_waiting(system.model, system.vocabulary)
    system.grammar:build()
  end
  return { never_at_end = "MessageWaiting" }
end

return properties
