-- How top-level instances start and end.
--
-- A process with a none start, or with no start, is *eager*: it starts before any other step. If no eager
-- process has a choice of starts, the start graph holds their instances. Otherwise it holds only Pending
-- nodes, and the first step starts them all.
local processes = {}

---One way to start a process.
---@class bpmn.Way
---@field start? table The start event, or the node with `instantiate`; nothing in a process without a start.
---@field catcher? table The start itself, or a target of the instantiating gateway.
---@field flow? table From the gateway to that target.
---@field trigger bpmn.Trigger

---@class bpmn.Starts
---@field open bpmn.Way[] The alternatives of the environment.
---@field inside bpmn.Way[]
---@field eager boolean

local MOST_COMBINATIONS = 1024
local ANY_TIME = { kind = "environment" }

---@param wiring bpmn.Wiring
---@param start table
---@return bpmn.Way[]
local function ways_of(wiring, start)
  if start.kind == "startEvent" and not wiring:definitions(start)[1] then
    return { { start = start, catcher = start, trigger = ANY_TIME } }
  end
  local ways = {}
  for _, flow in ipairs(start.category == "gateway" and start.outgoing or { false }) do
    local catcher = flow and flow.target or start
    for _, trigger in ipairs(flow and not wiring:waits(catcher) and { ANY_TIME } or wiring:triggers(catcher)) do
      ways[#ways + 1] = { start = start, catcher = catcher, flow = flow or nil, trigger = trigger }
    end
  end
  return ways
end

---@param wiring bpmn.Wiring
---@param process table
---@return bpmn.Starts
local function find_starts(wiring, process)
  local starts, plain = wiring:starts(process)
  local found = { open = { not starts[1] and { trigger = ANY_TIME } or nil }, inside = {} }
  for _, start in ipairs(starts) do
    for _, way in ipairs(ways_of(wiring, start)) do
      table.insert(way.trigger.kind == "environment" and found.open or found.inside, way)
    end
  end
  for _, caller in ipairs(process.callers) do
    if caller.process ~= process then found.open = {} end
  end
  if not process.nodes[1] then found.open = {} end
  found.eager = found.open[1] ~= nil and (plain[1] ~= nil or not starts[1])
  return found
end

---@param wiring bpmn.Wiring
---@param process table
---@return bpmn.Starts
function processes.starts(wiring, process)
  return wiring:memo("starts", process, find_starts)
end

---Whether a signal, or a message that is not kept, can tell in which order processes start.
---@param wiring bpmn.Wiring
---@return boolean
local function order_matters(wiring)
  for _, thrower in ipairs(wiring.throwers) do
    if wiring:definition(thrower, "signal") then return true end
  end
  return wiring.options.messages == "ready"
end

---The first eager process that has a choice, if any. Each combination of choices is a rule; where those would
---be too many and the order cannot be seen, these processes start one by one instead.
---@param wiring bpmn.Wiring
---@return table|false
local function first_chooser(wiring)
  local choosers, combinations = {}, 1.0
  for _, process in ipairs(wiring.model.processes) do
    local starts = processes.starts(wiring, process)
    if starts.eager and starts.open[2] then
      choosers[#choosers + 1], combinations = process, combinations * #starts.open
    end
  end
  if combinations <= MOST_COMBINATIONS or not choosers[2] then return choosers[1] or false end
  if order_matters(wiring) then
    wiring:refuse(
      choosers[1],
      "the start of %s and the other processes passes the limit of %d combinations",
      MOST_COMBINATIONS
    )
  end
  for _, process in ipairs(choosers) do
    processes.starts(wiring, process).eager = false
  end
  return false
end

---Creates an instance. A parallel instantiating gateway leaves a token before each of its other targets.
---@param rule bpmn.Rule
---@param process table
---@param way bpmn.Way
function processes.launch(rule, process, way)
  local instance = rule:create(process)
  if not way.start then return instance:begin() end
  for _, flow in ipairs(way.start.parallel and way.start.outgoing or {}) do
    if flow ~= way.flow then instance:put(flow) end
  end
  if way.flow and not rule.rules.wiring:waits(way.catcher) then return instance:put(way.flow) end
  instance:pass(way.catcher)
end

---A trigger that a live instance awaits at a parallel instantiating gateway starts no new one.
---@param rule bpmn.Rule
---@param process table
---@param way bpmn.Way
function processes.not_awaited(rule, process, way)
  if way.start.parallel then rule:instance("forbid", process.id):lacks(way.flow) end
end

---@param first bpmn.Way Of the first process that has a choice.
---@param rules bpmn.Rules
local function start_together(first, rules)
  rules:each(first.catcher, "start", function(rule)
    for _, process in ipairs(rules.model.processes) do
      local starts = processes.starts(rules.wiring, process)
      if starts.eager then
        local way = process == first.start.scope and first or rule:choose(starts.open)
        rule:root("delete", "Pending", process.id)
        rule:await(way.trigger)
        processes.launch(rule, process, way)
      end
    end
    rule.trigger = first.trigger
  end)
end

---@param model table
---@param rules bpmn.Rules
function processes.start_graph(model, rules)
  local graph, chooser = rules:start(), rules.wiring:memo("chooser", true, first_chooser)
  for _, process in ipairs(model.processes) do
    local starts = processes.starts(rules.wiring, process)
    if starts.eager and not chooser then
      processes.launch(graph, process, starts.open[1])
    elseif starts.open[1] then
      graph:root("add", "Pending", process.id)
    end
  end
  for _, way in ipairs(chooser and processes.starts(rules.wiring, chooser).open or {}) do
    start_together(way, rules)
  end
end

---@param way bpmn.Way
---@param rules bpmn.Rules
local function start_by(way, rules)
  local process, chooser = way.start.scope, rules.wiring:memo("chooser", true, first_chooser)
  rules:each(way.catcher, "start", function(rule)
    rule:await(way.trigger)
    if way.trigger.kind == "environment" then
      rule:root("delete", "Pending", process.id)
      if chooser then rule:root("forbid", "Pending", chooser.id) end
    end
    if processes.starts(rules.wiring, process).inside[1] then
      local live = {}
      for index = 1, rules.options.instances do
        live[index] = rule:instance("forbid", process.id, process.id).node
      end
      rule:distinct("forbid", live)
      processes.not_awaited(rule, process, way)
    end
    processes.launch(rule, process, way)
  end, { also = way.flow and way.start })
end

---The rules of one start of a top-level process. A signal starts it from within the thrower's rule.
---@param start table
---@param rules bpmn.Rules
function processes.start(start, rules)
  local starts = processes.starts(rules.wiring, start.scope)
  for _, way in ipairs(starts.eager and {} or starts.open) do
    if way.start == start then start_by(way, rules) end
  end
  for _, way in ipairs(starts.inside) do
    local kind = way.start == start and way.trigger.kind
    if kind == "message" or kind == "all" then start_by(way, rules) end
    if kind then rules:note("instances", start.scope) end
  end
end

---Forbids whatever is waiting to start a process.
---@param rule bpmn.Rule
---@param process table
function processes.cannot_start(rule, process)
  for _, way in ipairs(processes.starts(rule.rules.wiring, process).inside) do
    local trigger, needed = way.trigger, {}
    for _, flow in ipairs(trigger.flows or { trigger.flow }) do
      needed[#needed + 1] = rule:root("forbid", "Message", flow.id)
    end
    for _, name in ipairs(trigger.signals or {}) do
      needed[#needed + 1] = rule:root("forbid", "Note", rule.rules:place(way.catcher, "heard " .. name).id)
    end
    rule:distinct("forbid", needed)
  end
end

---An instance that has ended leaves the state.
---@param process table
---@param rules bpmn.Rules
function processes.process(process, rules)
  local starts = processes.starts(rules.wiring, process)
  if not (starts.open[1] or starts.inside[1]) then return end
  local instance = rules:new(process, "end"):instance("delete", process.id, process.id)
  instance:idle()
  instance:drop "Mark"
end

return processes
