-- Traces an activity that never starts back through the nodes that never fire, to the first one that is
-- itself to blame.
local blocks = require "bpmnlua.templates.bpmn.findings.blocks"

---@class bpmnlua.BpmnInquiry
---@field paths bpmnlua.BpmnPaths
---@field dead table<table, boolean> the activities that never start
---@field fires table<table, boolean> the nodes that some rule of their own shows firing; activities, completing
---@field used table<table, boolean> the places from which some step takes a token
---@field circular table<table, boolean> the origins that only wait for what comes after them
---@field origins table<table, table> by node: the element that is to blame
local Inquiry = {}
Inquiry.__index = Inquiry

local COMPLETES = { ["end"] = true, run = true, catch = true }

---@param result table
---@param system bpmnlua.System
function Inquiry:note_firings(result, system)
  for name, step in pairs(system.vocabulary.steps) do
    local element, from = step.element, step.from or {}
    if result.fired(name) then
      local passes = element.category ~= "activity" or COMPLETES[step.action] or step.trigger and step.to
      self.fires[element] = self.fires[element] or passes ~= nil
      for _, place in ipairs(from.id and { from } or from) do
        self.used[place] = true
      end
    end
  end
end

---Whether a node fires as soon as it has a token.
---@param node table
---@return boolean
function Inquiry:is_eager(node)
  if node.category == "gateway" then
    return node.kind ~= "eventBasedGateway" and (blocks.merges(node) or not node.incoming[2])
  end
  if self.paths:lacks_sender(node) then return false end
  return node.category == "activity" or not self.paths:word_awaited(node)
end

---Whether a node only ever fires by rules of its own, and not within those of a thrower or a scope.
---@param node table
---@return boolean
function Inquiry:has_own_rules(node)
  if node.kind == "startEvent" or node.kind == "eventBasedGateway" or self.paths.link_throws[node] then
    return false
  end
  local catches = node.kind == "intermediateCatchEvent" or node.kind == "boundaryEvent"
  for _, trigger in ipairs(catches and self.paths.wiring:triggers(node) or {}) do
    if trigger.kind ~= "environment" and trigger.kind ~= "message" or trigger.cancels then return false end
  end
  return true
end

---Whether it is certain that no token ever leaves the node.
---@param node table
---@return boolean
function Inquiry:is_silent(node)
  if self.fires[node] then return false end
  if self:has_own_rules(node) then return true end
  local shown = not self.paths:feeders(node)[1] and not self.paths:is_entry(node)
  for _, flow in ipairs(node.outgoing) do
    if self.used[flow] or node.kind == "eventBasedGateway" and self.fires[flow.target] then return false end
    shown = shown or node.kind ~= "eventBasedGateway" and self:is_eager(flow.target)
  end
  for _, flow in ipairs(node.kind == "eventBasedGateway" and node.incoming or {}) do
    if self.used[flow] or not self:is_silent_source(flow) then return false end
    shown = true
  end
  return shown
end

---@param flow table
---@return boolean
function Inquiry:is_silent_source(flow)
  return not self.paths:uses_flows(flow.source)
    or flow.source.kind ~= "eventBasedGateway" and self:is_silent(flow.source)
end

---@param nodes table[]
---@param test fun(node: table): boolean
---@return table[]? nodes if there are any and all pass
local function if_all(nodes, test)
  for _, node in ipairs(nodes) do
    if not test(node) then return nil end
  end
  return nodes[1] and nodes
end

---The senders and throwers that a node waits for, if none of them ever acts.
---@param node table
---@return table[]?
function Inquiry:silent_senders(node)
  local messages, senders = self.paths:awaited(node)
  for _, flow in ipairs(messages) do
    senders[#senders + 1] = flow.source
  end
  return if_all(senders, function(sender)
    return self.dead[sender] or self:is_silent(sender) and not self.paths.wiring:sends_first(sender)
  end)
end

---What never brings a token to a node that is entered by flows, links or its activity.
---@param node table
---@return table[]? silent nil if a token may arrive, or at a parallel join all tokens
function Inquiry:silent_feeders(node)
  if self.paths:is_entry(node) then return nil end
  local feeders, silent = self.paths:feeders(node), {}
  for _, feeder in ipairs(feeders) do
    local source = feeder.source and self.paths:uses_flows(feeder.source) and feeder.source or feeder
    if source.source or self.dead[source] or source ~= node.attached_to and self:is_silent(source) then
      silent[#silent + 1] = source
    end
  end
  return silent[1] and (#silent == #feeders or node.kind == "parallelGateway") and silent or nil
end

---The activities that a handler compensates.
---@param handler table
---@return table[]
function Inquiry.compensated_by(handler)
  local found = {}
  for _, node in ipairs(handler.scope.nodes) do
    for _, other in ipairs(node.handlers) do
      if other == handler then found[#found + 1] = node.attached_to end
    end
  end
  return found
end

---The silent elements that explain why this one is silent; none if it is itself to blame.
---@param element table
---@return table[]?
function Inquiry:reasons(element)
  local function is_dead(node)
    return self.dead[node]
  end
  if not element.category then return nil end
  if self.dead[element.scope] and not element.scope.triggered_by_event then return { element.scope } end
  if element.category == "activity" and not self.dead[element] then return self:silent_senders(element) end
  if element.triggered_by_event then return { (self.paths.wiring:starts(element))[1] } end
  if self.paths.wiring.handlers[element] then return if_all(self.compensated_by(element), is_dead) end
  if not self.paths:is_entry(element) then
    return self:silent_feeders(element) or self:silent_senders(element)
  end
  local host = element.scope.triggered_by_event and element.scope.scope or element.scope
  return if_all(host.category and { host } or host.callers, is_dead) or self:silent_senders(element)
end

---Among nodes that all wait for each other, the one that a token does reach, else one that waits for a sender.
---@param circle table[]
---@return table
function Inquiry:weakest(circle)
  for _, node in ipairs(circle) do
    for _, flow in ipairs(node.incoming) do
      if not self:is_silent_source(flow) and (not self:is_eager(node) or not self.dead[node]) then
        return node
      end
    end
  end
  for _, node in ipairs(circle) do
    if node.category and not self:silent_feeders(node) and self:silent_senders(node) then return node end
  end
  return circle[#circle]
end

---@param activity table
---@return table origin
function Inquiry:origin(activity)
  local queue, came_from = { activity }, { [activity] = false }
  for _, element in ipairs(queue) do
    local reasons = not self.origins[element] and self:reasons(element) or {}
    if not reasons[1] then
      local origin = self.origins[element] or element
      while element do
        self.origins[element], element = origin, came_from[element]
      end
      return origin
    end
    for _, reason in ipairs(reasons) do
      if came_from[reason] == nil then
        came_from[reason], queue[#queue + 1] = element, reason
      end
    end
  end
  local origin = self:weakest(queue)
  self.circular[origin] = true
  for _, element in ipairs(queue) do
    self.origins[element] = origin
  end
  return origin
end

---The article's semantics also lists activities that start but never complete. There, a task that
---a process begins with is running from the first state on.
---@param activity table
---@param result table
---@param system bpmnlua.System
---@param inquiry bpmnlua.BpmnInquiry
---@return boolean
local function starts(activity, result, system, inquiry)
  for _, rule in ipairs(system.vocabulary.starters[activity] or {}) do
    if result.fired(rule) then return true end
  end
  for _, node in ipairs(activity.nodes) do
    if inquiry.fires[node] ~= nil then return true end
  end
  local initial = activity.scope.kind == "process"
    and not activity.scope.callers[1]
    and not activity.incoming[1]
  return system.semantics == "paper"
    and initial
    and not activity.instantiate
    and inquiry.paths:is_entry(activity)
end

---@param result table
---@param system bpmnlua.System
---@param paths bpmnlua.BpmnPaths
---@return bpmnlua.BpmnInquiry
return function(result, system, paths)
  local inquiry = { paths = paths, dead = {}, fires = {}, used = {}, origins = {}, circular = {} }
  setmetatable(inquiry, Inquiry):note_firings(result, system)
  for _, id in ipairs(result.elements) do
    local activity = system.model.by_id[id]
    inquiry.dead[activity] = not starts(activity, result, system, inquiry)
  end
  return inquiry
end
