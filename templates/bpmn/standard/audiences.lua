-- Who hears a signal, and which of them it removes.
--
-- An instance is *doomed* if it, or one above it, has an interrupting catcher of the signal. The drawing mostly
-- says which instances are; in a process that is called from several places, it depends on the path above.
local catch_events = require "bpmnlua.templates.bpmn.standard.catch_events"
local event_subprocesses = require "bpmnlua.templates.bpmn.standard.event_subprocesses"
local processes = require "bpmnlua.templates.bpmn.standard.processes"

local audiences = {}

---Lists by key, which remember the order of their keys.
---@class bpmn.Groups
---@field [integer] table The keys.
---@field of table<table, table[]>

---The catchers of the signals that one event throws.
---@class bpmn.Audience
---@field rules bpmn.Rules
---@field waiting bpmn.Groups Intermediate catch events, by the place where their token waits.
---@field interrupted bpmn.Groups Interrupting boundary events, by activity.
---@field notified bpmn.Groups The other boundary events, by activity.
---@field cleared bpmn.Groups Interrupting start events, by the scope around their event subprocess.
---@field spawned bpmn.Groups The other such start events, by event subprocess.
---@field started bpmn.Groups Ways to start a top-level instance, by start.
---@field parts { catcher: table, place: bpmn.Place }[] Signals that parallel multiple events collect.
---@field start_parts bpmn.Place[] The same for the starts of top-level processes.

---@param groups bpmn.Groups
---@param key table
---@param member table
local function add(groups, key, member)
  local members = groups.of[key]
  if not members then
    members = {}
    groups.of[key], groups[#groups + 1] = members, key
  end
  if members[#members] ~= member then members[#members + 1] = member end
end

---@param audience bpmn.Audience
---@param catcher table
---@param trigger bpmn.Trigger
local function enrol(audience, catcher, trigger)
  if trigger.kind == "part" then
    table.insert(
      audience.parts,
      { catcher = catcher, place = audience.rules:place(catcher, "heard " .. trigger.name) }
    )
  elseif catcher.attached_to then
    add(trigger.interrupts and audience.interrupted or audience.notified, catcher.attached_to, catcher)
  elseif catcher.kind == "intermediateCatchEvent" then
    for _, place in ipairs(catch_events.waiting_places(catcher, audience.rules)) do
      add(audience.waiting, place, catcher)
    end
  elseif catcher.scope.triggered_by_event and trigger.interrupts then
    add(audience.cleared, catcher.scope.scope, catcher)
  elseif catcher.scope.triggered_by_event then
    add(audience.spawned, catcher.scope, catcher)
  end
end

---@param wiring bpmn.Wiring
---@return table<string, table[]> listeners By signal: each event with its trigger, then each way to start.
local function find_listeners(wiring)
  local listeners = {}
  local function listen(trigger, listener)
    listeners[trigger.name] = listeners[trigger.name] or {}
    table.insert(listeners[trigger.name], listener)
  end
  for _, node in ipairs(wiring.model.nodes) do
    local catches = node.attached_to or node.kind == "intermediateCatchEvent" or node.kind == "startEvent"
    for _, trigger in ipairs(catches and wiring:definition(node, "signal") and wiring:triggers(node) or {}) do
      if trigger.name then listen(trigger, { catcher = node, trigger = trigger }) end
    end
  end
  for _, process in ipairs(wiring.model.processes) do
    for _, way in ipairs(processes.starts(wiring, process).inside) do
      if way.trigger.name then listen(way.trigger, way) end
    end
  end
  return listeners
end

---@param event table
---@param rules bpmn.Rules
---@return bpmn.Audience
function audiences.of(event, rules)
  local audience, seen = { rules = rules, parts = {}, start_parts = {} }, {}
  for _, name in ipairs { "waiting", "interrupted", "notified", "cleared", "spawned", "started" } do
    audience[name] = { of = {} }
  end
  for _, definition in ipairs(rules.wiring:throws(event)) do
    local name = definition.kind == "signal" and not seen[definition.name] and definition.name
    for _, listener in ipairs(rules.wiring:memo("listeners", true, find_listeners)[name] or {}) do
      if not listener.start then
        enrol(audience, listener.catcher, listener.trigger)
      elseif listener.trigger.kind == "part" then
        table.insert(audience.start_parts, rules:place(listener.catcher, "heard " .. name))
      else
        add(audience.started, listener.start, listener)
      end
    end
    seen[name] = true
  end
  return audience
end

---Whether an activity runs only in an instance that is closed to event subprocesses.
---@param wiring bpmn.Wiring
---@param activity? table
---@return boolean
local function closes_scope(wiring, activity)
  if not (activity and activity.triggered_by_event) then return false end
  local start = event_subprocesses.start_events(activity, wiring)[1]
  local trigger = start and wiring:triggers(start)[1]
  return start ~= nil and (not trigger or trigger.interrupts == true)
end

---The ways in which the instances that hold `node` can be doomed.
---@param audience bpmn.Audience
---@param node table
---@param clears? boolean The node is what clears its own scope.
---@return { kind: bpmn.Kind, doomed: bpmn.Path[] }[]? survivors Nothing if no such instance is ever doomed.
function audiences.survivors(audience, node, clears)
  if not (audience.interrupted[1] or audience.cleared[1]) then return nil end
  local wiring, found, any = audience.rules.wiring, {}, false
  local function dooms(kind, below)
    local closed = kind.only
      or below and below.closes
      or closes_scope(wiring, below and below.owner or not below and node)
    local cleared = audience.cleared.of[kind.body] and not closed and (below or not clears)
    return cleared or audience.interrupted.of[kind.owner]
  end
  for _, kind in ipairs(wiring:nesting():holders(node)) do
    local paths, doomed = wiring:nesting():paths(node, { kind }, dooms), {}
    for _, path in ipairs(paths) do
      doomed[#doomed + 1] = path.found and path or nil
    end
    any = any or doomed[1] ~= nil
    if #doomed < #paths then found[#found + 1] = { kind = kind, doomed = doomed } end
  end
  return any and found or nil
end

return audiences
