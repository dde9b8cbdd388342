-- A signal reaches every waiting catcher within the thrower's rule, by one `forall` level for each catcher.
--
-- All levels match on the state before the step, so none may add anything to an instance that another removes.
-- Such an instance is *doomed*: it or one above it has an interrupting catcher of the signal. The drawing mostly
-- says which instances are; in a process that is called from several places, negative conditions do.
local catch_events = require "bpmnlua.templates.bpmn.standard.catch_events"
local event_subprocesses = require "bpmnlua.templates.bpmn.standard.event_subprocesses"
local processes = require "bpmnlua.templates.bpmn.standard.processes"

local signals = {}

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
local function audience_of(event, rules)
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
local function survivors(audience, node, clears)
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

---@param instance bpmn.Instance
---@param doomed bpmn.Path[]
local function forbid_paths(instance, doomed)
  for _, path in ipairs(doomed) do
    local above = instance
    for index = 2, #path do
      above = above:parent("forbid", path[index].scope, path[index].activity)
    end
  end
end

---Calls `action` with each `forall` level needed to match the instances that hold `node` and are not doomed.
---@param audience bpmn.Audience
---@param rule bpmn.Rule
---@param node table
---@param action fun(instance: bpmn.Instance)
---@param clears? boolean
local function each_survivor(audience, rule, node, action, clears)
  local found = survivors(audience, node, clears)
  if not found then return action(rule:forall():running(node.scope)) end
  for _, survivor in ipairs(found) do
    local instance = rule:forall():instance("context", survivor.kind.scope, survivor.kind.activity)
    forbid_paths(instance, survivor.doomed)
    action(instance)
  end
end

---In each match of a `forall` level, one of the catchers wins.
---@param instance bpmn.Instance
---@param catchers table[]
---@param action fun(instance: bpmn.Instance, catcher: table)
local function one_wins(instance, catchers, action)
  if not catchers[2] then return action(instance, catchers[1]) end
  local either = instance.rule:forall()
  for _, catcher in ipairs(catchers) do
    action(instance:on(either:exists()), catcher)
  end
end

---@param instance bpmn.Instance
---@param catcher table
local function leave(instance, catcher)
  instance:leave(catcher)
end

---Acts if the instance is open to event subprocesses and has not ended.
---@param instance bpmn.Instance
---@param action fun(instance: bpmn.Instance)
local function if_open(instance, action)
  local patterns = {}
  for index, sign in ipairs(instance.rule.rules:signs_of_life(instance.scope)) do
    patterns[index] = function(level, role)
      sign(instance:on(level), role)
    end
  end
  instance:unmarked(instance.rule.rules:place(instance.scope, "closed"))
  instance.rule:when_any(patterns, function(level)
    action(instance:on(level))
  end)
end

---Fires boundary events once for each running instance of their activity. A `forall` over those would change
---nothing in them, and Groove then merges the tokens of its matches; so there is a level for each count.
---@param instance bpmn.Instance
---@param activity table
---@param events table[]
local function notify(instance, activity, events)
  for count = 1, instance.rule.rules.options.max_tokens do
    local enough, nodes = instance:on(instance.rule:optional()), {}
    for index = 1, count do
      nodes[index] = select(2, enough:activation("context", activity))
    end
    enough.rule:distinct("context", nodes)
    for _, event in ipairs(events) do
      enough:leave(event)
    end
  end
end

---@param audience bpmn.Audience
---@param rule bpmn.Rule
local function reach_events(audience, rule)
  for _, place in ipairs(audience.waiting) do
    local catchers = audience.waiting.of[place]
    each_survivor(audience, rule, catchers[1], function(instance)
      instance:take(place)
      one_wins(instance, catchers, leave)
    end)
  end
  for _, activity in ipairs(audience.interrupted) do
    each_survivor(audience, rule, activity, function(instance)
      instance:interrupt(activity)
      one_wins(instance, audience.interrupted.of[activity], leave)
    end)
  end
  for _, activity in ipairs(audience.notified) do
    each_survivor(audience, rule, activity, function(instance)
      notify(instance, activity, audience.notified.of[activity])
    end)
  end
end

---@param audience bpmn.Audience
---@param rule bpmn.Rule
local function reach_event_subprocesses(audience, rule)
  for _, scope in ipairs(audience.cleared) do
    local starts = audience.cleared.of[scope]
    each_survivor(audience, rule, starts[1].scope, function(instance)
      if_open(instance, function(open)
        one_wins(open, starts, event_subprocesses.interrupt)
      end)
    end, true)
  end
  for _, subprocess in ipairs(audience.spawned) do
    each_survivor(audience, rule, subprocess, function(instance)
      if_open(instance, function(open)
        event_subprocesses.start_if_room(open, rule:choose(audience.spawned.of[subprocess]))
      end)
    end)
  end
end

---@param audience bpmn.Audience
---@param rule bpmn.Rule
local function reach_starts(audience, rule)
  local left = {}
  for _, start in ipairs(audience.started) do
    local process, way = start.scope, rule:choose(audience.started.of[start])
    local most = left[process] or audience.rules.options.instances
    left[process] = most - 1
    if most > 0 then
      local room = rule:room(true, function(level, role)
        return level:instance(role, process.id, process.id)
      end, most)
      processes.not_awaited(room, process, way)
      processes.launch(room, process, way)
    end
  end
end

---@param instance bpmn.Instance
---@param catcher table
---@param place bpmn.Place
local function collect(instance, catcher, place)
  local function hear(host)
    host:tally("Note", place.id, 1)
  end
  if catcher.attached_to then return hear(instance:runs(catcher.attached_to)) end
  if catcher.kind == "startEvent" then return if_open(instance, hear) end
  local patterns = {}
  for index, waiting in ipairs(catch_events.waiting_places(catcher, instance.rule.rules)) do
    patterns[index] = function(level, role)
      instance:on(level):leaf(role, "Token", waiting.id)
    end
  end
  instance.rule:when_any(patterns, function(level)
    hear(instance:on(level))
  end)
end

---@param audience bpmn.Audience
---@param rule bpmn.Rule
local function reach_parts(audience, rule)
  for _, part in ipairs(audience.parts) do
    local catcher = part.catcher
    local node = catcher.attached_to or catcher.kind == "startEvent" and catcher.scope or catcher
    local listens = catcher.kind ~= "startEvent" or node.triggered_by_event
    if listens and not audience.interrupted.of[node] then
      each_survivor(audience, rule, node, function(instance)
        collect(instance, catcher, part.place)
      end)
    end
  end
  for _, place in ipairs(audience.start_parts) do
    local unheard = rule:forall()
    unheard:root("forbid", "Note", place.id)
    unheard:root("add", "Note", place.id)
  end
end

---@param throw bpmn.Throw
function signals.throw(throw)
  local audience = audience_of(throw.event, throw.rules)
  local found = survivors(audience, throw.event)
  throw:each(function(instance)
    local rule = instance.rule
    reach_events(audience, rule)
    reach_event_subprocesses(audience, rule)
    reach_starts(audience, rule)
    reach_parts(audience, rule)
    if not found then return throw:go_on(instance) end
    for _, survivor in ipairs(found) do
      local spared = instance:on(rule:forall())
      spared.builder:context_edge(spared.node, "activity", survivor.kind.activity)
      forbid_paths(spared, survivor.doomed)
      throw:go_on(spared)
    end
  end, nil, { injective = false })
end

return signals
