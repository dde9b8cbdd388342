-- The drawing as a graph of what can lead to what, and what its nodes wait for.
local words = require "bpmnlua.templates.bpmn.findings.words"

---@class bpmnlua.BpmnPaths
---@field model table
---@field wiring bpmn.Wiring
---@field link_throws table<table, table[]> by link catch
---@field signal_throws table<string, table[]> by the signal's name
---@field private opening table<table, boolean> the entries whose feeders are being listed
local Paths = {}
Paths.__index = Paths

---@param list table[]
---@param more table[]?
---@return table[] list
local function append(list, more)
  return more and table.move(more, 1, #more, #list + 1, list) or list
end

---What a node waits for from within the model. Both lists are empty if it waits for no message or signal.
---@param node table
---@return table[] messages message flows
---@return table[] throwers of signals
---@return string? signal the name of one of those
function Paths:awaited(node)
  local messages, throwers, signal = {}, {}, nil
  local catches = node.category == "activity" or node.category == "event" and not self.wiring:throws(node)[1]
  for _, trigger in ipairs(catches and self.wiring:triggers(node) or {}) do
    append(messages, trigger.flows or { trigger.flow })
    append(throwers, self.signal_throws[trigger.name])
    signal = signal or trigger.name
  end
  for _, flow in ipairs(node.kind == "eventBasedGateway" and node.outgoing or {}) do
    if self.wiring:waits(flow.target) then
      local more_messages, more_throwers, name = self:awaited(flow.target)
      append(messages, more_messages)
      append(throwers, more_throwers)
      signal = signal or name
    end
  end
  return messages, throwers, signal
end

---@param flow table a message flow
---@return string
local function word_message(flow)
  return ("%s from %s"):format(
    flow.name and "the message " .. words.quote(flow.name) or "a message",
    words.short(flow.source)
  )
end

---Such as `a message from "Pay"`; nothing if the node waits for no message or signal of the model.
---@param node table
---@return string?
function Paths:word_awaited(node)
  local messages, throwers, signal = self:awaited(node)
  local parts =
    { messages[1] and words.list(messages, word_message, node.parallel_multiple and "and" or "or") }
  if throwers[1] then
    local named = signal ~= "" and not self.model.by_id[signal] and #throwers == #self.signal_throws[signal]
    parts[#parts + 1] = ("%s from %s"):format(
      named and "the signal " .. words.quote(signal) or "a signal",
      words.list(throwers, nil, "or")
    )
  end
  return parts[1] and table.concat(parts, node.parallel_multiple and " and " or " or ")
end

---Whether a node needs a message that can never come, as it does where there is no environment.
---@param node table
---@return boolean
function Paths:lacks_sender(node)
  local receives = node.kind == "receiveTask"
    or self.wiring:definition(node, "message") and not self.wiring:throws(node)[1]
  return receives and not self.wiring:triggers(node)[1] or false
end

---Whether tokens ever leave a node by its flows.
---@param node table
---@return boolean
function Paths:uses_flows(node)
  return node.kind ~= "endEvent" and not self.wiring:links(node)
end

---@param node table
---@return boolean
function Paths:is_entry(node)
  return node.kind == "startEvent" or node.instantiate or not node.incoming[1] and self.wiring:is_source(node)
end

---Where a token must be for an instance of the scope to be still to come.
---@param scope table
---@return table[]
function Paths:openers(scope)
  local found = { scope.kind == "process" and scope or nil }
  for _, activity in ipairs(scope.kind == "process" and scope.callers or { scope }) do
    append(found, activity.incoming)
    if not activity.incoming[1] and activity.scope ~= scope then append(found, self:feeders(activity)) end
  end
  return found
end

---The elements from which a token, a message or a signal leads straight to this one.
---@param element table
---@return table[]
function Paths:feeders(element)
  if element.kind == "messageFlow" then return { element.source.category and element.source } end
  if element.source then return { self:uses_flows(element.source) and element.source or nil } end
  if not element.category then return {} end
  local found = append(append({ element.attached_to }, element.incoming), self.link_throws[element])
  if element.triggered_by_event or self.wiring.handlers[element] then append(found, element.scope.nodes) end
  if not self:is_entry(element) then return found end
  local messages, throwers = self:awaited(element)
  local triggered = (messages[1] or throwers[1]) and (element.kind == "startEvent" or element.instantiate)
  if triggered then append(append(found, messages), throwers) end
  if self.opening[element] or triggered and element.scope.triggered_by_event then return found end
  self.opening[element] = true -- calls may be recursive
  append(found, self:openers(element.scope))
  self.opening[element] = nil
  return found
end

---The elements from which one of the goals can be reached without passing a barrier.
---@param goals table[]
---@param barriers table<table, any>
---@param scope? table stay within one instance of this
---@return table[] upstream the goals too; each is also a key
function Paths:upstream(goals, barriers, scope)
  local found = {}
  local function reach(elements)
    for _, element in ipairs(elements) do
      local inside = not scope or element.scope == scope or element == scope and scope.kind == "process"
      if inside and not found[element] and not barriers[element] then
        found[element], found[#found + 1] = true, element
      end
    end
  end
  reach(goals)
  for _, element in ipairs(found) do
    reach(self:feeders(element))
  end
  return found
end

---Whether a node leads straight to one of the elements.
---@param node table
---@param elements table[]
---@return boolean
function Paths:feeds(node, elements)
  for _, element in ipairs(elements) do
    for _, feeder in ipairs(self:feeders(element)) do
      if feeder == node then return true end
    end
  end
  return false
end

---The message flows and signal throws that a node waits for.
---@param node table
---@return table[]
function Paths:needs(node)
  local messages, throwers = self:awaited(node)
  return append(messages, throwers)
end

---@param system bpmnlua.System
---@return bpmnlua.BpmnPaths
return function(system)
  local wiring = system.vocabulary.wiring
  local paths = { model = system.model, wiring = wiring, link_throws = {}, signal_throws = {}, opening = {} }
  for _, node in ipairs(system.model.nodes) do
    for _, catch in ipairs(wiring:links(node) or {}) do
      paths.link_throws[catch] = append(paths.link_throws[catch] or {}, { node })
    end
    for _, definition in ipairs(wiring:throws(node)) do
      local name = definition.kind == "signal" and definition.name
      if name then paths.signal_throws[name] = append(paths.signal_throws[name] or {}, { node }) end
    end
  end
  return setmetatable(paths, Paths)
end
