-- What can make a catcher fire. A trigger that nothing in the model can produce comes from the environment.

---@class bpmn.Trigger
---@field kind "environment"|"message"|"signal"|"error"|"escalation"|"cancel"|"all"|"part"
---@field interrupts? boolean For a boundary event, or the start of an event subprocess.
---@field open? table From the environment: the catcher, if it is drawn as waiting for something.
---@field cancels? boolean From the environment: it is a cancel.
---@field flow? table Of a message.
---@field name? string Of a signal, or of a `part`: a signal that a parallel multiple event collects.
---@field catcher? table Of `all`, which lets a parallel multiple event fire.
---@field flows? table[] Of `all`.
---@field signals? string[] Of `all`.

local EXCEPTIONS = { error = true, escalation = true, cancel = true }

---@param wiring bpmn.Wiring
---@return table<string, boolean>
local function thrown_signals(wiring)
  local names = {}
  for _, thrower in ipairs(wiring.throwers) do
    for _, definition in ipairs(wiring:throws(thrower)) do
      if definition.kind == "signal" then names[definition.name] = true end
    end
  end
  return names
end

---Whether an event is on a boundary or starts an event subprocess: only there can it lead to compensation.
---@param event table
---@return boolean?
local function is_guard(event)
  return event.attached_to ~= nil or event.kind == "startEvent" and event.scope.triggered_by_event
end

---Whether a throw in the model produces a signal or an exception for this catcher.
---@param wiring bpmn.Wiring
---@param catcher table
---@param definition table
---@return boolean
local function is_thrown(wiring, catcher, definition)
  if definition.kind == "signal" then
    return wiring:memo("signals", true, thrown_signals)[definition.name] == true
  end
  local guarded = catcher.attached_to and wiring:body(catcher.attached_to)
    or catcher.kind == "startEvent" and catcher.scope.triggered_by_event
  if not (guarded and EXCEPTIONS[definition.kind]) then return false end
  return require("bpmnlua.templates.bpmn.standard.catchers").is_nearest(wiring, catcher, definition)
end

---A list of triggers that holds each one once.
---@param catcher table
---@return bpmn.Trigger[] list
---@return fun(trigger: bpmn.Trigger, always_interrupts?: boolean) add
local function collector(catcher)
  local list, seen = {}, {}
  return list,
    function(trigger, always_interrupts)
      trigger.interrupts = always_interrupts or catcher.interrupting
      local detail = trigger.flow and trigger.flow.id or trigger.name or tostring(trigger.cancels)
      local key = ("%s %s %s"):format(trigger.kind, trigger.interrupts, detail)
      if not seen[key] then
        seen[key], list[#list + 1] = true, trigger
      end
    end
end

---@param catcher table
---@param add fun(trigger: bpmn.Trigger)
local function add_messages(catcher, add)
  if not catcher.incoming_messages[1] then add { kind = "environment", open = catcher } end
  for _, flow in ipairs(catcher.incoming_messages) do
    local open = flow.source.kind == "participant"
    add(open and { kind = "environment", open = catcher } or { kind = "message", flow = flow })
  end
end

---@param wiring bpmn.Wiring
---@param event table
---@param definitions table[]
---@return bpmn.Trigger[]
local function any_of(wiring, event, definitions)
  local list, add = collector(event)
  for _, definition in ipairs(definitions) do
    local kind = definition.kind
    local always = kind == "error" or kind == "cancel"
    if kind == "message" then
      add_messages(event, add)
    elseif is_thrown(wiring, event, definition) then
      add({ kind = kind, name = kind == "signal" and definition.name or nil }, always)
    elseif kind == "link" then
      add { kind = "environment" }
    elseif kind ~= "compensate" or not is_guard(event) then
      add({ kind = "environment", open = event, cancels = kind == "cancel" or nil }, always)
    end
  end
  return list
end

---The ways to pick `count` of an event's message flows, less the flows from pools, which cost nothing.
---@param flows table[]
---@param count integer
---@param first integer
---@return table[][]
local function picks(flows, count, first)
  if count == 0 then return { {} } end
  local found = {}
  for index = first, #flows - count + 1 do
    for _, rest in ipairs(picks(flows, count - 1, index + 1)) do
      if flows[index].source.kind ~= "participant" then table.insert(rest, 1, flows[index]) end
      found[#found + 1] = rest
    end
  end
  return found
end

---@param wiring bpmn.Wiring
---@param event table
---@param definitions table[]
---@return bpmn.Trigger[]
local function all_of(wiring, event, definitions)
  local list, add = collector(event)
  local messages, signals, open = 0, {}, nil
  for _, definition in ipairs(definitions) do
    if definition.kind == "message" then
      messages = messages + 1
    elseif definition.kind == "signal" and is_thrown(wiring, event, definition) then
      add { kind = "part", name = definition.name }
      signals[#list] = list[#list].name
    else
      open = event
    end
  end
  local flows = event.incoming_messages
  require("bpmnlua.templates.bpmn.standard.branching").limit(wiring, event, #flows, "message flows")
  for _, picked in ipairs(picks(flows, math.min(messages, #flows), 1)) do
    local trigger = { kind = "environment", open = #picked < messages and event or open }
    if picked[1] or signals[1] then
      trigger.kind, trigger.catcher, trigger.flows, trigger.signals = "all", event, picked, signals
    end
    trigger.interrupts = event.interrupting
    table.insert(list, trigger)
  end
  return list
end

---@param wiring bpmn.Wiring
---@param catcher table
---@return bpmn.Trigger[]
return function(wiring, catcher)
  if catcher.category == "activity" then
    if not catcher.incoming_messages[1] and catcher.kind ~= "receiveTask" then
      return { { kind = "environment" } }
    end
    local list, add = collector(catcher)
    add_messages(catcher, add)
    return list
  end
  local definitions = wiring:definitions(catcher)
  if catcher.parallel_multiple and definitions[2] then return all_of(wiring, catcher, definitions) end
  if
    not definitions[1] or wiring:definition(catcher, "terminate") and wiring:definition(catcher, "cancel")
  then
    local plain = catcher.kind == "startEvent" and not definitions[1] and not catcher.scope.triggered_by_event
    local list, add = collector(catcher)
    add { kind = "environment", open = not plain and catcher or nil }
    if catcher.incoming_messages[1] then add_messages(catcher, add) end
    return list
  end
  return any_of(wiring, catcher, definitions)
end
