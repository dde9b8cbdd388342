-- The verbs that mean something else in the article. The templates of `standard` run on them unchanged.
local Wiring = require "bpmnlua.templates.bpmn.paper.wiring"
local vocabulary = require "bpmnlua.templates.bpmn.vocabulary"

local standard, paper = vocabulary.extend(), vocabulary.extend()
local Rules, Rule, Instance = paper.Rules, paper.Rule, paper.Instance

-- Instances have a state.

---Gives an instance its State in a role, if instances of its scope have one.
---@param instance? bpmn.Instance
---@param role bpmn.Role
---@return bpmn.Instance? instance
local function running(instance, role)
  if instance and instance.rule.rules.wiring:has_state(instance.scope) then
    instance:leaf(role, "State", "running")
  end
  return instance
end

---@param process table
---@return bpmn.Instance
function Rule:create(process)
  return running(standard.Rule.create(self, process), "add")
end

---@param activity table
---@param as string
---@return bpmn.Instance
function Instance:enter(activity, as)
  return running(standard.Instance.enter(self, activity, as), "add")
end

---Makes a running instance terminated. Its messages go.
function Instance:terminate()
  self:leaf("delete", "State", "running")
  self:leaf("add", "State", "terminated")
  if self.rule.rules.model.message_flows[1] then self:drop "Message" end
end

---An instance is removed only after it has terminated.
function Instance:idle()
  standard.Instance.idle(self)
  if self.role == "delete" then running(self, "forbid") end
end

---@param activity table
---@return bpmn.Instance?
function Instance:runs(activity)
  return running(standard.Instance.runs(self, activity), "context")
end

---A signal or a cancel also interrupts a subprocess that has terminated; a timer or a message does not.
---@param activity table
---@return bpmn.Instance?
function Instance:interrupt(activity)
  local activation = standard.Instance.interrupt(self, activity)
  local event = self.rule.element
  local own_step = event.kind == "boundaryEvent" and not self.rule.rules.wiring:definition(event, "cancel")
  return own_step and running(activation, "delete") or activation
end

local IS_RUNNING = { running }

---An event subprocess can start until its scope has terminated.
---@param scope table
---@return (fun(instance: bpmn.Instance, role: bpmn.Role))[]
function Rules:signs_of_life(scope)
  return self.wiring:has_state(scope) and IS_RUNNING or standard.Rules.signs_of_life(self, scope)
end

-- Instances record nothing, and only `max_tokens` and `repeats` bound anything.

---@param type string
---@param position string
---@param most integer
function Instance:tally(type, position, most)
  if type ~= "Ended" then standard.Instance.tally(self, type, position, most) end
end

---Whether a signal can be thrown or caught below a scope, apart from its start events.
---@param wiring bpmn.Wiring
---@param scope table
---@return boolean
local function signals_within(wiring, scope)
  for _, node in ipairs(scope.nodes) do
    local signal = (node.kind ~= "startEvent" or not scope.triggered_by_event)
      and wiring:definition(node, "signal")
    if signal or node.called or wiring:memo("signals within", node, signals_within) then return true end
    if node.triggered_by_event and wiring:definition(wiring:starts(node)[1] or node, "signal") then
      return true
    end
  end
  return false
end

---An interrupting event subprocess does not close its scope to others. It still does where the article is
---silent: when the environment triggers it, and when a second signal could both remove it and reach into it.
---@param place bpmn.Place
function Instance:mark(place)
  local wiring, trigger = self.rule.rules.wiring, self.rule.trigger
  local kept = place.word ~= "closed" or trigger and trigger.kind == "environment"
  for _, subprocess in ipairs(not kept and wiring:event_subprocesses(place.element) or {}) do
    kept = kept or wiring:memo("signals within", subprocess, signals_within)
  end
  if kept then standard.Instance.mark(self, place) end
end

---@return bpmn.Rule
function Rule:room()
  return self
end

function Instance.needs_room() end

---@param topic string
---@param element table
function Rules:note(topic, element)
  if topic ~= "instances" then standard.Rules.note(self, topic, element) end
end

-- Starting.

---Fires all none start events of its scope, if `start` is the one that stands for them.
---@param instance bpmn.Instance
---@param start table
---@return boolean fired
local function fire_none_starts(instance, start)
  local _, plain = instance.rule.rules.wiring:starts(start.scope)
  if start ~= plain[1] then return false end
  for _, event in ipairs(plain) do
    instance:put(event.outgoing)
  end
  return true
end

---In a scope without a start, tasks begin already running.
---@param start? table
function Instance:begin(start)
  local rules = self.rule.rules
  local starts, sources = rules.wiring:beginnings(self.scope)
  start = start or starts[1] and self.rule:choose(starts)
  if start then return fire_none_starts(self, start) or standard.Instance.begin(self, start) end
  for _, node in ipairs(sources) do
    if node.category == "activity" and not rules.wiring:body(node) then
      self:start(node)
    else
      self:put(rules:place(node, "before"))
    end
  end
end

---A receive task that takes its message has only started.
---@param node table
function Instance:pass(node)
  if node.kind == "receiveTask" then
    if self.rule.element == node then self.rule.action = "start" end
    return self:start(node)
  end
  if node.kind == "startEvent" and fire_none_starts(self, node) then return end
  standard.Instance.pass(self, node)
end

---For no-dead-activities, which asks that each activity completes.
---@param activity table
---@param activation? bpmn.Instance
function Instance:complete(activity, activation)
  table.insert(self.rule.rules.completions, { activity = activity, rule = self.rule.builder.name })
  standard.Instance.complete(self, activity, activation)
end

---The targets of an event-based gateway take the token from the gateway itself.
---@param node table
---@return table[]
function Rules:entries(node)
  return node.kind == "eventBasedGateway" and { node } or standard.Rules.entries(self, node)
end

Rules.arrivals = standard.Rules.entries

-- Messages belong to instances.

---The first instance that a rule finds is the one that receives.
---@param scope table
---@return bpmn.Instance
function Rule:running(scope)
  local instance = standard.Rule.running(self, scope)
  self.receiver = self.receiver or instance
  return instance
end

---@param node table
function Rule:send(node)
  if node.outgoing_messages[1] then require("bpmnlua.templates.bpmn.paper.messages").send(self, node) end
end

---@param flow table
function Rule:receive(flow)
  require("bpmnlua.templates.bpmn.paper.messages").receive(self, flow)
end

---@param context table
---@return bpmn.Rules
return function(context)
  local rules = paper.new(context)
  rules.wiring, rules.completions = Wiring.adopt(rules.wiring), {}
  return rules
end
