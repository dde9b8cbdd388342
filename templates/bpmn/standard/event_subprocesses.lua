-- How an event subprocess starts. It completes like any other subprocess.
local catch_events = require "bpmnlua.templates.bpmn.standard.catch_events"

local event_subprocesses = {}

---@param subprocess table
---@param wiring bpmn.Wiring
---@return table[]
function event_subprocesses.start_events(subprocess, wiring)
  local events = {}
  for _, start in ipairs((wiring:starts(subprocess))) do
    if start.kind == "startEvent" then events[#events + 1] = start end
  end
  return events
end

---Clears the scope for an interrupting event subprocess. The caller has made sure that it was not closed.
---@param instance bpmn.Instance
---@param start table
function event_subprocesses.interrupt(instance, start)
  instance:clear()
  instance:mark(instance.rule.rules:place(instance.scope, "closed"))
  instance:start(start.scope, start)
end

---Starts a non-interrupting event subprocess for a signal or an escalation, which cannot wait for room.
---@param instance bpmn.Instance
---@param start table
function event_subprocesses.start_if_room(instance, start)
  local subprocess = start.scope
  -- Instances that have ended make room at once, unless their last step still has something to do.
  local quiet = not (
    subprocess.outgoing[1]
    or subprocess.incoming_messages[1]
    or subprocess.outgoing_messages[1]
  )
  local room = instance.rule:room(quiet, function(level, role)
    return instance:on(level):child(role, subprocess.id, subprocess.id)
  end)
  instance:on(room):start(subprocess, start)
end

---@param subprocess table
---@param start? table
---@param trigger bpmn.Trigger
---@param rules bpmn.Rules
local function start_by(subprocess, start, trigger, rules)
  local event = start or subprocess
  local counted = catch_events.repeats(event, trigger, rules)
  if counted and rules.options.repeats == 0 then return end
  rules:each(event, trigger.interrupts and "interrupt" or "catch", function(rule)
    local instance = rule:running(subprocess.scope)
    rule:choose(rules:signs_of_life(subprocess.scope))(instance, "context")
    instance:unmarked(rules:place(subprocess.scope, "closed"))
    rule:await(trigger, instance)
    if trigger.interrupts then return event_subprocesses.interrupt(instance, start) end
    if counted then catch_events.count_repeat(instance, event) end
    instance:needs_room(subprocess)
    instance:start(subprocess, start)
  end, { injective = false, also = start and subprocess })
end

---@param subprocess table
---@param rules bpmn.Rules
function event_subprocesses.template(subprocess, rules)
  local starts, thrown = event_subprocesses.start_events(subprocess, rules.wiring), false
  if not starts[1] then start_by(subprocess, nil, { kind = "environment", open = subprocess }, rules) end
  for _, start in ipairs(starts) do
    for _, trigger in ipairs(catch_events.own_triggers(start, rules)) do
      start_by(subprocess, start, trigger, rules)
    end
    for _, trigger in ipairs(rules.wiring:triggers(start)) do
      thrown = thrown or trigger.kind == "signal" or trigger.kind == "escalation"
      if not trigger.interrupts then rules:note("instances", subprocess) end
    end
  end
  if thrown then
    -- The thrower's rule applies whether or not the subprocess starts, so only a state can show that it did.
    local running =
      rules:condition((subprocess.name or subprocess.id) .. " running", { elements = { subprocess.id } })
    running:instance("context", subprocess.id, subprocess.id)
    running:starts(subprocess)
  end
end

return event_subprocesses
