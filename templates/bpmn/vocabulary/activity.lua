-- The verbs of an instance that concern whole nodes. They hide how an activity runs: as a token, as a box
-- around a token, as an instance of its body, or as a box around such instances (see Wiring:shape).

---@class bpmn.Instance
local Instance = {}

---Puts the tokens with which an instance of its scope begins.
---@param start? table The start event that fired, if that is no choice.
function Instance:begin(start)
  local rules = self.rule.rules
  local starts, sources = rules.wiring:beginnings(self.scope)
  start = start or starts[1] and self.rule:choose(starts)
  if start and start.kind == "startEvent" then return self:put(start.outgoing) end
  for _, node in ipairs(start and { start } or sources) do
    self:put(rules:place(node, "before"))
  end
end

---Adds a child that runs the body of `activity`.
---@param activity table
---@param as string The child's `activity` attribute.
---@return bpmn.Instance child With no token yet.
function Instance:enter(activity, as)
  local child = self:child("add", self.rule.rules.wiring:body(activity).id, as)
  if activity.called then self.builder:add_flag(child.node, "called") end
  return child
end

---Starts an activity, which sends now if it also receives.
---@param activity table
---@param start? table The start event that fired, for an event subprocess.
function Instance:start(activity, start)
  local rule = self.rule
  local wiring = rule.rules.wiring
  local shape = wiring:shape(activity)
  if activity.outgoing_messages[1] and wiring:sends_first(activity) then rule:send(activity) end
  if shape == "token" then return self:put(activity) end
  rule:starts(activity)
  if shape == "body" then return self:enter(activity, activity.id):begin(start) end
  local box = self:child("add", "", activity.id)
  if shape == "boxed" then return box:put(activity) end
  require("bpmnlua.templates.bpmn.standard.loops").begin(box, activity)
end

---Internal. Needs room for one more instance of an event subprocess.
---@param subprocess table
function Instance:needs_room(subprocess)
  local live = {}
  for index = 1, self.rule.rules.options.instances do
    live[index] = self:child("forbid", subprocess.id, subprocess.id).node
  end
  self.rule:distinct("forbid", live)
end

---A running activity in the given role.
---@param role bpmn.Role
---@param activity table
---@return bpmn.Instance? activation Nothing if the activity runs as a token.
---@return integer node
function Instance:activation(role, activity)
  if self.rule.rules.wiring:shape(activity) == "token" then
    return nil, self:leaf(role, "NodeToken", activity.id)
  end
  local body = self.rule.rules.wiring:shape(activity) == "body" and self.rule.rules.wiring:body(activity)
  local child = self:child(role, body and body.id or "", activity.id)
  return child, child.node
end

---Needs an activity to be running.
---@param activity table
---@return bpmn.Instance? activation Nothing if the activity runs as a token.
function Instance:runs(activity)
  return (self:activation("context", activity))
end

---Needs an activity not to be running.
---@param activity table
function Instance:runs_not(activity)
  self:activation("forbid", activity)
end

---Removes a running activity whose body, if it has one, has ended.
---@param activity table
---@return bpmn.Instance? activation
function Instance:finish(activity)
  local shape = self.rule.rules.wiring:shape(activity)
  if shape == "token" then return self:take(activity) end
  local activation = self:activation("delete", activity)
  if shape == "boxed" then
    activation:take(activity)
  else
    activation:idle()
  end
  activation:drop("Mark")
  return activation
end

---Removes a running activity with everything below it.
---@param activity table
---@return bpmn.Instance? activation
function Instance:interrupt(activity)
  local activation = self:activation("delete", activity)
  if activation then
    activation:drop("Mark")
    activation:clear(self.rule.rules.wiring:nesting():depth_of(activity))
  end
  return activation
end

---Puts tokens on the outgoing flows of a node; for an activity, on each subset that its conditions allow.
---@param node table
function Instance:leave(node)
  local flows = node.outgoing
  if flows[2] and node.category == "activity" then
    flows =
      self.rule:choose(require("bpmnlua.templates.bpmn.standard.branching").of(node, self.rule.rules.wiring))
  end
  self:put(flows)
end

---What follows the end of an activity: it sends, becomes compensable, and is left.
---@param activity table
---@param activation? bpmn.Instance What `finish` returned.
function Instance:complete(activity, activation)
  local wiring = self.rule.rules.wiring
  if activity.outgoing_messages[1] and not wiring:sends_first(activity) then self.rule:send(activity) end
  if wiring.compensates then
    require("bpmnlua.templates.bpmn.standard.records").add(self, activity, activation)
  end
  self:leave(activity)
end

---Passes through a node in one step: an event is left, and a task starts and completes.
---@param node table
function Instance:pass(node)
  if node.category ~= "activity" then return self:leave(node) end
  self.rule:starts(node)
  if self.rule.rules.wiring:sends_first(node) then self.rule:send(node) end
  self:complete(node)
end

return Instance
