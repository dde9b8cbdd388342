-- Finds the nearest catchers of an error, an escalation or a cancel, for each way that its thrower can be nested.
local event_subprocesses = require "bpmnlua.templates.bpmn.standard.event_subprocesses"

local catchers = {}

---The events that catch at one level. Any one of them is taken.
---@class bpmn.Catch
---@field [integer] { event: table, definition: table }

---@param thrown table
---@param caught table
---@return boolean
local function is_same(thrown, caught)
  if thrown.code and caught.code then return thrown.code == caught.code end
  return caught.ref ~= nil and thrown.ref == caught.ref
end

---The definitions by which an event can catch an exception.
---@param wiring bpmn.Wiring
---@param event table
---@return table[]
local function catching(wiring, event)
  local definitions = wiring:definitions(event)
  local multiple = event.parallel_multiple and definitions[2]
    or wiring:definition(event, "cancel") and wiring:definition(event, "terminate")
  return multiple and {} or definitions
end

---@param wiring bpmn.Wiring
---@param events table[]
---@param thrown table
---@return bpmn.Catch?
local function best_of(wiring, events, thrown)
  local same, any = {}, {}
  for _, event in ipairs(events) do
    for _, caught in ipairs(catching(wiring, event)) do
      local list = is_same(thrown, caught) and same or not (caught.ref or caught.code) and any
      if list and caught.kind == thrown.kind then list[#list + 1] = { event = event, definition = caught } end
    end
  end
  return same[1] and same or any[1] and any or nil
end

---The cancel boundary events of an activity.
---@param wiring bpmn.Wiring
---@param activity table
---@return bpmn.Catch?
function catchers.of_cancel(wiring, activity)
  return best_of(wiring, activity.boundaries, { kind = "cancel" })
end

---@param wiring bpmn.Wiring
---@param activity table
---@return boolean
function catchers.is_transaction(wiring, activity)
  return activity.kind == "transaction" or catchers.of_cancel(wiring, activity) ~= nil
end

---@param wiring bpmn.Wiring
---@param scope table
---@return table[]
local function start_events(wiring, scope)
  local events = {}
  for _, subprocess in ipairs(wiring:event_subprocesses(scope)) do
    local starts = event_subprocesses.start_events(subprocess, wiring)
    table.move(starts, 1, #starts, #events + 1, events)
  end
  return events
end

---@param wiring bpmn.Wiring
---@param thrown table
---@return fun(kind: bpmn.Kind, below: bpmn.Kind?): bpmn.Catch?
local function nearest(wiring, thrown)
  return function(kind, below)
    local from_one = below and (below.closes or below.owner and below.owner.triggered_by_event)
    local open = kind.body and not kind.only and not from_one
    return open and best_of(wiring, start_events(wiring, kind.body), thrown)
      or kind.owner and best_of(wiring, kind.owner.boundaries, thrown)
  end
end

---The paths from a thrower to its catchers; for a cancel, to a run of its transaction, which is what is found.
---@param wiring bpmn.Wiring
---@param thrower table
---@param thrown table
---@return bpmn.Path[]
function catchers.paths(wiring, thrower, thrown)
  local nesting = wiring:nesting()
  return nesting:paths(thrower, nesting:holders(thrower), thrown.kind == "cancel" and function(kind)
    return kind.of and catchers.is_transaction(wiring, kind.of) and kind.of
  end or nearest(wiring, thrown))
end

---@param wiring bpmn.Wiring
---@return table<table, table<table, boolean>> reached The definitions of each event that some throw reaches.
local function find_reached(wiring)
  local reached = {}
  for _, thrower in ipairs(wiring.throwers) do
    for _, thrown in ipairs(wiring:throws(thrower)) do
      local kind = thrown.kind
      local climbs = kind == "error" or kind == "escalation" or kind == "cancel"
      for _, path in ipairs(climbs and catchers.paths(wiring, thrower, thrown) or {}) do
        local catch = path.found
          and (kind ~= "cancel" and path.found or catchers.of_cancel(wiring, path.found))
        for _, catcher in ipairs(catch or {}) do
          reached[catcher.event] = reached[catcher.event] or {}
          reached[catcher.event][catcher.definition] = true
        end
      end
    end
  end
  return reached
end

---Whether this definition of an event is the nearest catcher of some throw.
---@param wiring bpmn.Wiring
---@param event table
---@param definition table
---@return boolean
function catchers.is_nearest(wiring, event, definition)
  local reached = wiring:memo("reached", true, find_reached)[event]
  return reached ~= nil and reached[definition] == true
end

return catchers
