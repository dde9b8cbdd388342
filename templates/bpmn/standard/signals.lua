-- A signal reaches every waiting catcher within the thrower's rule, by one `forall` level for each catcher.
--
-- All levels match on the state before the step, so none may add anything to an instance that another removes.
-- Each level therefore keeps clear of the doomed instances (audiences.lua).
local audiences = require "bpmnlua.templates.bpmn.standard.audiences"
local catch_events = require "bpmnlua.templates.bpmn.standard.catch_events"
local event_subprocesses = require "bpmnlua.templates.bpmn.standard.event_subprocesses"
local processes = require "bpmnlua.templates.bpmn.standard.processes"

local signals = {}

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
  local found = audiences.survivors(audience, node, clears)
  if not found then return action(rule:forall():running(node.scope)) end
  for _, survivor in ipairs(found) do
    local instance = rule:forall():instance("context", survivor.kind.scope, survivor.kind.activity)
    forbid_paths(instance, survivor.doomed)
    action(instance)
  end
end

---One of the catchers wins.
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

---Acts once for each token or activity that `match` finds. Groove merges what the matches of a `forall` add
---unless they delete different nodes on that very level, so there is a level for each count instead.
---@param instance bpmn.Instance
---@param match fun(instance: bpmn.Instance): integer
---@param action fun(instance: bpmn.Instance)
local function once_for_each(instance, match, action)
  for count = 1, instance.rule.rules.options.max_tokens do
    local enough, nodes = instance:on(instance.rule:optional()), {}
    for index = 1, count do
      nodes[index] = match(enough)
    end
    enough.rule:distinct("context", nodes)
    action(enough)
  end
end

---@param place table A place, or an activity.
---@return fun(instance: bpmn.Instance): integer
local function token_at(place)
  return function(instance)
    if place.category == "activity" then return (select(2, instance:activation("context", place))) end
    return instance:leaf("context", "Token", place.id)
  end
end

---Removes each token at a place, or each running activity, and leaves by one of its catchers.
---@param instance bpmn.Instance On a `forall` level.
---@param place table
---@param catchers table[]
local function catch_each(instance, place, catchers)
  local each = catchers[2] and instance:on(instance.rule:forall()) or instance
  if place.category == "activity" then
    each:interrupt(place)
  else
    each:take(place)
  end
  if not catchers[2] then return instance:leave(catchers[1]) end
  once_for_each(instance, token_at(place), function(enough)
    one_wins(enough, catchers, enough.leave)
  end)
end

---@param audience bpmn.Audience
---@param rule bpmn.Rule
local function reach_events(audience, rule)
  for _, place in ipairs(audience.waiting) do
    local catchers = audience.waiting.of[place]
    each_survivor(audience, rule, catchers[1], function(instance)
      catch_each(instance, place, catchers)
    end)
  end
  for _, activity in ipairs(audience.interrupted) do
    each_survivor(audience, rule, activity, function(instance)
      catch_each(instance, activity, audience.interrupted.of[activity])
    end)
  end
  for _, activity in ipairs(audience.notified) do
    each_survivor(audience, rule, activity, function(instance)
      once_for_each(instance, token_at(activity), function(enough)
        for _, event in ipairs(audience.notified.of[activity]) do
          enough:leave(event)
        end
      end)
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
  local audience = audiences.of(throw.event, throw.rules)
  local found = audiences.survivors(audience, throw.event)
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
