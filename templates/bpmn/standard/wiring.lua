-- What can be read from the drawing alone: who starts, sends, waits and throws. It makes no rules.
-- Only the methods that docs/bpmn-templates.md lists are public.

---@class bpmn.Wiring
---@field model table
---@field options table<string, any>
---@field throwers table[] The throw and end events that have a definition.
---@field handlers table<table, boolean> The compensation handlers.
---@field compensates boolean Whether anything can call for compensation.
---@field has_event_gateways boolean
---@field package places table<string, bpmn.Place> By position.
---@field package memos table<string, table>
local Wiring = {}
Wiring.__index = Wiring

local NONE = {}
local MESSAGE = { kind = "message" }
local THROWING = { endEvent = true, intermediateThrowEvent = true }

---The event's definitions in force: a message flow replaces a single marker, and adds to several.
---@param event table
---@return table[]
function Wiring.definitions(_, event)
  local drawn = event.definitions
  if not (event.incoming_messages[1] or event.outgoing_messages[1]) then return drawn end
  if not drawn[2] then return { MESSAGE } end
  for _, definition in ipairs(drawn) do
    if definition.kind == "message" then return drawn end
  end
  return table.move(drawn, 1, #drawn, 2, { MESSAGE })
end

---The event's first definition in force of a kind.
---@param event table
---@param kind string
---@return table?
function Wiring:definition(event, kind)
  if event.category ~= "event" then return nil end
  for _, definition in ipairs(self:definitions(event)) do
    if definition.kind == kind then return definition end
  end
  return nil
end

---@param event table
function Wiring:survey_event(event)
  local compensation = self:definition(event, "compensate")
  if THROWING[event.kind] then self.throwers[#self.throwers + 1] = event end
  if compensation or self:definition(event, "cancel") then self.compensates = true end
  for _, handler in ipairs(compensation and event.handlers or NONE) do
    self.handlers[handler] = true
  end
end

---@param model table
---@param options table<string, any>
---@return bpmn.Wiring
function Wiring.new(model, options)
  local self = { model = model, options = options, throwers = {}, handlers = {}, places = {}, memos = {} }
  self.compensates, self.has_event_gateways = false, false
  setmetatable(self, Wiring)
  for _, node in ipairs(model.nodes) do
    if node.category == "event" then
      if node.definitions[1] then self:survey_event(node) end
    elseif node.kind == "eventBasedGateway" then
      self.has_event_gateways = true
    end
  end
  return self
end

---Internal. Computes `make(self, key)` once for each topic and key.
---@generic T
---@param topic string
---@param key any
---@param make fun(wiring: bpmn.Wiring, key: any): T
---@return T
function Wiring:memo(topic, key, make)
  local memo = self.memos[topic] or {}
  self.memos[topic] = memo
  if memo[key] == nil then memo[key] = make(self, key) end
  return memo[key]
end

---Internal. See `rules:refuse`; further arguments fill in the rest of the message.
---@param element table
---@param message string
---@param ... string|integer
function Wiring:refuse(element, message, ...)
  message = message:format(("'%s'"):format(element.name or element.id), ...)
  require("bpmnlua.errors").raise { file = self.model.file, line = element.line, message = message }
end

---Internal. See `rules:place`.
---@param element table
---@param word string
---@return bpmn.Place
function Wiring:place(element, word)
  local id = element.id .. "#" .. word
  while self.model.by_id[id] do
    id = id .. "#"
  end
  local place = self.places[id] or { id = id, kind = "place", element = element, word = word }
  self.places[id] = place
  return place
end

---The scope that an activity runs as a child instance. An empty one makes the activity a task.
---@param activity table
---@return table?
function Wiring.body(_, activity)
  local body = activity.called or activity
  return (body.nodes[1] or activity.triggered_by_event) and body or nil
end

---A task whose boundary events count or collect something needs an instance of its own to hold the marks.
---@param wiring bpmn.Wiring
---@param task table
---@return "token"|"boxed"
local function shape_of_task(wiring, task)
  for _, boundary in ipairs(task.boundaries) do
    for _, trigger in ipairs(wiring:triggers(boundary)) do
      if trigger.kind == "part" or trigger.kind == "environment" and not trigger.interrupts then
        return "boxed"
      end
    end
  end
  return "token"
end

---How a running activity appears in its instance.
---@param activity table
---@return "token"|"boxed"|"body"|"iterated"
function Wiring:shape(activity)
  if not (activity.called or activity.nodes[1] or activity.boundaries[1] or activity.triggered_by_event) then
    return "token"
  elseif self:body(activity) then
    return activity.loop and not activity.triggered_by_event and "iterated" or "body"
  end
  return activity.boundaries[1] and self:memo("shape", activity, shape_of_task) or "token"
end

---@param activity table
---@return boolean
function Wiring.sends_first(_, activity)
  return activity.incoming_messages[1] ~= nil
    and activity.outgoing_messages[1] ~= nil
    and activity.kind ~= "receiveTask"
end

---Whether a node behind an event-based gateway has a trigger to wait for.
---@param node table
---@return boolean
function Wiring:waits(node)
  if node.category ~= "activity" then return node.kind == "intermediateCatchEvent" end
  local receives = node.kind == "receiveTask" or node.incoming_messages[1] ~= nil
  return receives and not self:body(node) and not self:sends_first(node)
end

---What can make a catching event fire, or let an activity complete.
---@param catcher table
---@return bpmn.Trigger[]
function Wiring:triggers(catcher)
  return self:memo("triggers", catcher, require "bpmnlua.templates.bpmn.standard.triggers")
end

---@param wiring bpmn.Wiring
---@param node table
---@return boolean
local function needs_no_flow(wiring, node)
  return node.kind == "boundaryEvent"
    or node.triggered_by_event
    or node.for_compensation
    or wiring.handlers[node]
    or node.kind == "intermediateCatchEvent" and wiring:definition(node, "link") ~= nil
end

---@param wiring bpmn.Wiring
---@param scope table
---@return table<string, table[]>
local function sort_nodes(wiring, scope)
  local found = { plain = {}, events = {}, instantiating = {}, starts = {}, sources = {}, subprocesses = {} }
  for _, node in ipairs(scope.nodes) do
    if node.kind == "startEvent" or node.instantiate then
      table.insert(found.starts, node)
      table.insert(node.instantiate and found.instantiating or found.events, node)
      if not node.instantiate and not wiring:definitions(node)[1] then table.insert(found.plain, node) end
    elseif node.triggered_by_event then
      table.insert(found.subprocesses, node)
    elseif not node.incoming[1] and not needs_no_flow(wiring, node) then
      table.insert(found.sources, node)
    end
  end
  return found
end

---The start events, and the nodes with `instantiate`, of a scope.
---@param scope table
---@return table[] starts
---@return table[] plain Those of them that are none start events.
function Wiring:starts(scope)
  local found = self:memo("nodes", scope, sort_nodes)
  return found.starts, found.plain
end

---@param scope table
---@return table[]
function Wiring:event_subprocesses(scope)
  return self:memo("nodes", scope, sort_nodes).subprocesses
end

---Where an instance begins if it does not wait: at one of `starts`, or without those at all `sources`.
---@param scope table
---@return table[] starts
---@return table[] sources
function Wiring:beginnings(scope)
  local found = self:memo("nodes", scope, sort_nodes)
  local starts = found.plain[1] and found.plain or found.events[1] and found.events or found.instantiating
  return starts, (starts[1] or scope.kind == "adHocSubProcess") and NONE or found.sources
end

---Whether a node without incoming flow can have a token before it.
---@param node table
---@return boolean
function Wiring:is_source(node)
  local scope = node.scope
  if node.kind == "startEvent" or needs_no_flow(self, node) then return false end
  if scope.kind == "adHocSubProcess" and node.category == "activity" then return true end
  local found = self:memo("nodes", scope, sort_nodes)
  if node.instantiate then
    return not found.events[1] and (scope.kind ~= "process" or scope.callers[1] ~= nil)
  end
  return not found.starts[1]
end

---The message flows on which a node sends to another node.
---@param node table
---@return table[]
function Wiring.sends(_, node)
  local flows = {}
  for _, flow in ipairs(node.outgoing_messages) do
    if flow.target.kind ~= "participant" then flows[#flows + 1] = flow end
  end
  return flows
end

---The message flows on which a node receives, from other nodes or from pools.
---@param node table
---@return table[]
function Wiring.receives(_, node)
  return node.incoming_messages
end

---The definitions in force of a throw or end event; none for any other node.
---@param node table
---@return table[]
function Wiring:throws(node)
  return THROWING[node.kind] and self:definitions(node) or NONE
end

---@param wiring bpmn.Wiring
---@param scope table
---@return table<string, table[]>
local function link_catches(wiring, scope)
  local catches = {}
  for _, node in ipairs(scope.nodes) do
    local link = node.kind == "intermediateCatchEvent" and wiring:definition(node, "link")
    if link then
      catches[link.name] = catches[link.name] or {}
      table.insert(catches[link.name], node)
    end
  end
  return catches
end

---The link catches at which a node continues; nothing if it is no link throw.
---@param node table
---@return table[]?
function Wiring:links(node)
  local link = THROWING[node.kind] and self:definition(node, "link")
  return link and (self:memo("links", node.scope, link_catches)[link.name] or NONE) or nil
end

---The nodes that a token at `node` can move to: by flows, by links, and to boundary events.
---@param node table
---@return table[]
function Wiring:successors(node)
  local links, next = self:links(node), {}
  if links or node.kind == "endEvent" then return links or NONE end
  for index, flow in ipairs(node.outgoing) do
    next[index] = flow.target
  end
  local boundaries = node.boundaries or NONE
  return table.move(boundaries, 1, #boundaries, #next + 1, next)
end

---Internal. Which instances can hold which.
---@return bpmn.Nesting
function Wiring:nesting()
  return self:memo("nesting", true, require("bpmnlua.templates.bpmn.standard.nesting").new)
end

return Wiring
