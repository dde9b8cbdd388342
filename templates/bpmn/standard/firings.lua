-- An upper bound on how often a node fires, read from the drawing. It is `math.huge` in and behind a loop.
local firings = {}

---Whether a node can turn one token into several.
---@param wiring bpmn.Wiring
---@param node table
---@return boolean
local function forks(wiring, node)
  if node.kind == "exclusiveGateway" or node.kind == "eventBasedGateway" then return node.parallel == true end
  for _, boundary in ipairs(node.boundaries or {}) do
    if not boundary.interrupting then return true end
  end
  return #(wiring:links(node) or node.outgoing) > 1
end

---@param wiring bpmn.Wiring
---@param node table
---@param arrivals { sum: number, least: number, forked: boolean }
---@return number
local function fires(wiring, node, arrivals)
  if node.attached_to and not node.interrupting then
    local triggers = wiring:triggers(node)
    local counted = not triggers[2] and triggers[1] and triggers[1].kind == "environment"
    return counted and arrivals.sum * math.max(1, wiring.options.repeats) or math.huge
  end
  if not arrivals.forked then return 1 end
  return math.max(1, node.kind == "parallelGateway" and arrivals.least or arrivals.sum)
end

---Visits the nodes in topological order, which never gets to those in or behind a loop.
---@param wiring bpmn.Wiring
---@param scope table
---@return table<table, number>
local function count_scope(wiring, scope)
  local counts, arrivals, order = {}, {}, {}
  local together = #select(2, wiring:beginnings(scope)) > 1 or scope.kind == "adHocSubProcess"
  for _, node in ipairs(scope.nodes) do
    arrivals[node] =
      { missing = 0, sum = 0, least = math.huge, forked = together and node.incoming[1] ~= nil }
  end
  for _, node in ipairs(scope.nodes) do
    for _, next in ipairs(wiring:successors(node)) do
      arrivals[next].missing = arrivals[next].missing + 1
    end
  end
  for _, node in ipairs(scope.nodes) do
    if arrivals[node].missing == 0 then order[#order + 1] = node end
  end
  for _, node in ipairs(order) do
    local count, forked =
      fires(wiring, node, arrivals[node]) + 0.0, arrivals[node].forked or forks(wiring, node)
    counts[node] = count
    for _, next in ipairs(wiring:successors(node)) do
      local to = arrivals[next]
      to.missing, to.sum, to.least = to.missing - 1, to.sum + count, math.min(to.least, count)
      to.forked = to.forked or forked
      if to.missing == 0 then order[#order + 1] = next end
    end
  end
  return counts
end

---In one instance of the node's scope.
---@param wiring bpmn.Wiring
---@param node table
---@return number
function firings.per_instance(wiring, node)
  return wiring:memo("firings", node.scope, count_scope)[node] or math.huge
end

---How often a trigger can come, in a whole run.
---@param wiring bpmn.Wiring
---@param trigger bpmn.Trigger
---@return number
function firings.of_trigger(wiring, trigger)
  if trigger.kind == "environment" then return math.max(1, wiring.options.repeats) end
  if trigger.flow then return firings.in_all(wiring, trigger.flow.source) end
  local count = 0
  for _, thrower in ipairs(wiring.throwers) do
    for _, definition in ipairs(wiring:throws(thrower)) do
      local fits = definition.kind == trigger.kind
        and (trigger.kind ~= "signal" or definition.name == trigger.name)
      if fits then count = count + firings.in_all(wiring, thrower) end
    end
  end
  return trigger.kind == "all" and math.huge or count
end

---@param wiring bpmn.Wiring
---@param activity table
---@return number
local function runs_of_body(wiring, activity)
  local loop = activity.loop
  local iterations = not loop and 1 or loop.kind == "standard" and math.huge or wiring.options.instances
  return firings.in_all(wiring, activity) * iterations
end

---How many instances the triggers of a scope's starts can make; for an event subprocess, in one parent.
---@param wiring bpmn.Wiring
---@param scope table
---@return number
function firings.of_starts(wiring, scope)
  local count = 0
  if scope.kind == "process" then
    local starts = require("bpmnlua.templates.bpmn.standard.processes").starts(wiring, scope)
    for _, way in ipairs(starts.inside) do
      count = count + firings.of_trigger(wiring, way.trigger)
    end
    return count + (starts.open[1] and 1 or 0)
  end
  for _, start in ipairs((wiring:starts(scope))) do
    for _, trigger in ipairs(start.kind == "startEvent" and wiring:triggers(start) or {}) do
      count = count + (trigger.interrupts and 1 or firings.of_trigger(wiring, trigger))
    end
  end
  return math.max(count, 1)
end

---@param wiring bpmn.Wiring
---@param scope table
---@return number
local function count_instances(wiring, scope)
  -- A scope that is met again while it is being counted can start itself.
  wiring.memos.instances[scope] = math.huge
  if scope.triggered_by_event then
    return firings.of_starts(wiring, scope) * wiring:memo("instances", scope.scope, count_instances)
  end
  if scope.kind ~= "process" then return runs_of_body(wiring, scope) end
  local count = firings.of_starts(wiring, scope)
  for _, caller in ipairs(scope.callers) do
    count = count + runs_of_body(wiring, caller)
  end
  return math.max(count, 1)
end

---In a whole run.
---@param wiring bpmn.Wiring
---@param node table
---@return number
function firings.in_all(wiring, node)
  if node.triggered_by_event then return wiring:memo("instances", node, count_instances) end
  return firings.per_instance(wiring, node) * wiring:memo("instances", node.scope, count_instances)
end

return firings
