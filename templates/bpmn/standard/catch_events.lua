-- Start, intermediate catch and boundary events. A signal or an exception makes its catcher fire within the
-- thrower's rule; the rules here are for the triggers that a catcher takes for itself.
local catch_events = {}

local OWN = { environment = true, message = true, all = true }

---The triggers for which a catcher has rules of its own.
---@param catcher table
---@param rules bpmn.Rules
---@return bpmn.Trigger[]
function catch_events.own_triggers(catcher, rules)
  local own = {}
  for _, trigger in ipairs(rules.wiring:triggers(catcher)) do
    if OWN[trigger.kind] then own[#own + 1] = trigger end
  end
  return own
end

---Where a token waits for the target of a flow out of an event-based gateway.
---@param flow table
---@param rules bpmn.Rules
---@return table[]
function catch_events.before_gateway(flow, rules)
  local gateway = flow.source
  local entries = rules:entries(gateway)
  return gateway.instantiate and gateway.parallel and table.move(entries, 1, #entries, 2, { flow }) or entries
end

---Every place at which a token waits for an intermediate catch event or a receiving task.
---@param catcher table
---@param rules bpmn.Rules
---@return table[]
function catch_events.waiting_places(catcher, rules)
  local places = { table.unpack(rules:entries(catcher)) }
  for _, flow in ipairs(rules.wiring:waits(catcher) and catcher.incoming or {}) do
    if flow.source.kind == "eventBasedGateway" then
      local before = catch_events.before_gateway(flow, rules)
      table.move(before, 1, #before, #places + 1, places)
    end
  end
  return places
end

---The signals that the gateway's other targets had collected no longer count.
---@param instance bpmn.Instance
---@param gateway table
---@param winner table
local function forget_losers(instance, gateway, winner)
  local rules = instance.rule.rules
  for _, flow in ipairs(gateway.outgoing) do
    local target = flow.target
    for _, trigger in
      ipairs(target ~= winner and target.parallel_multiple and rules.wiring:triggers(target) or {})
    do
      if trigger.kind == "part" then
        instance:drop("Note", rules:place(target, "heard " .. trigger.name).id)
      end
    end
  end
end

---@param instance bpmn.Instance
---@param gateway table
---@param catcher table
---@param trigger bpmn.Trigger
local function pass_gateway(instance, gateway, catcher, trigger)
  if not (gateway.instantiate and gateway.parallel) then return forget_losers(instance, gateway, catcher) end
  -- The environment has now given the trigger with which it would have started the process.
  if trigger.kind == "environment" then instance.rule:forall():root("delete", "Pending", gateway.scope.id) end
end

---A token at one of `places` passes the catcher when one of its triggers comes.
---@param catcher table
---@param places table[]
---@param rules bpmn.Rules
---@param gateway? table The event-based gateway before it.
function catch_events.await(catcher, places, rules, gateway)
  for _, trigger in ipairs(catch_events.own_triggers(catcher, rules)) do
    for _, place in ipairs(places) do
      rules:each(catcher, "catch", function(rule)
        local instance = rule:running(catcher.scope)
        instance:take(place)
        rule:await(trigger, instance)
        if gateway then pass_gateway(instance, gateway, catcher, trigger) end
        instance:pass(catcher)
      end, { also = gateway })
    end
  end
end

---@param event table
---@param rules bpmn.Rules
function catch_events.intermediate(event, rules)
  catch_events.await(event, rules:entries(event), rules)
end

---@param event table
---@param rules bpmn.Rules
local function pass_on(event, rules)
  for _, flow in ipairs(event.incoming) do
    local instance = rules:new(event):running(event.scope)
    instance:take(flow)
    instance:leave(event)
  end
end

---The start events of subprocesses are left to the subprocess's template.
---@param event table
---@param rules bpmn.Rules
function catch_events.start(event, rules)
  pass_on(event, rules)
  if event.scope.kind == "process" then
    require("bpmnlua.templates.bpmn.standard.processes").start(event, rules)
  end
end

---Counts one firing of a non-interrupting event from the environment.
---@param host bpmn.Instance The activity or scope that it belongs to.
---@param event table
function catch_events.count_repeat(host, event)
  local rules = host.rule.rules
  host:unmarked(rules:place(event, "fired"), rules.options.repeats)
  host:mark(rules:place(event, "fired"))
end

---Whether a trigger is limited by `repeats`, which is then noted as an assumption.
---@param event table
---@param trigger bpmn.Trigger
---@param rules bpmn.Rules
---@return boolean
function catch_events.repeats(event, trigger, rules)
  if trigger.kind ~= "environment" or trigger.interrupts then return false end
  rules:note("repeats", event)
  return true
end

---@param event table
---@param trigger bpmn.Trigger
---@param rules bpmn.Rules
local function fire_boundary(event, trigger, rules)
  local activity, counted = event.attached_to, catch_events.repeats(event, trigger, rules)
  if counted and rules.options.repeats == 0 then return end
  local rule = rules:new(event, trigger.interrupts and "interrupt" or "catch")
  local instance = rule:running(activity.scope)
  local activation = instance[trigger.interrupts and "interrupt" or "runs"](instance, activity)
  rule:await(trigger, activation)
  if counted then catch_events.count_repeat(activation, event) end
  instance:leave(event)
end

---@param event table
---@param rules bpmn.Rules
function catch_events.boundary(event, rules)
  pass_on(event, rules)
  if not event.attached_to then return end
  for _, trigger in ipairs(catch_events.own_triggers(event, rules)) do
    if trigger.cancels and rules.wiring:body(event.attached_to) then
      require("bpmnlua.templates.bpmn.standard.transactions").cancel_from_outside(event, trigger, rules)
    else
      fire_boundary(event, trigger, rules)
    end
  end
end

return catch_events
