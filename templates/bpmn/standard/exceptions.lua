-- Errors and escalations. A throw has a rule for each chain of instances between it and a catcher.
local Nesting = require "bpmnlua.templates.bpmn.standard.nesting"
local catchers = require "bpmnlua.templates.bpmn.standard.catchers"
local event_subprocesses = require "bpmnlua.templates.bpmn.standard.event_subprocesses"

local exceptions = {}

---Removes the top-level instance in which a path ends.
---@param rule bpmn.Rule
---@param path bpmn.Path
---@return bpmn.Instance first The path's first instance.
function exceptions.end_everything(rule, path)
  local top = path[#path]
  local root = rule:instance("delete", top.scope, top.activity)
  root:drop "Mark"
  root:clear(rule.rules.wiring:nesting():depth(top))
  return Nesting.descend(root, path, "delete")
end

---Fires a boundary event of the activity in which a path ends.
---@param rule bpmn.Rule
---@param path bpmn.Path
---@param event table
---@param interrupts boolean
---@return bpmn.Instance first The path's first instance.
function exceptions.catch_at_boundary(rule, path, event, interrupts)
  local activity = event.attached_to
  local instance = rule:running(activity.scope)
  local activation = interrupts and instance:interrupt(activity) or instance:runs(activity)
  instance:leave(event)
  return Nesting.descend(activation, path, activation.role)
end

---Starts an event subprocess of the instance in which a path ends.
---@param rule bpmn.Rule
---@param path bpmn.Path
---@param start table
---@param interrupts boolean
---@return bpmn.Instance first The path's first instance.
local function catch_in_scope(rule, path, start, interrupts)
  local instance = rule:instance("context", path[#path].scope, path[#path].activity)
  event_subprocesses[interrupts and "interrupt" or "start_if_room"](instance, start)
  return Nesting.descend(instance, path, interrupts and "delete" or "context")
end

---@param throw bpmn.Throw
---@param path bpmn.Path
---@param event table
local function caught(throw, path, event)
  local interrupts = event.interrupting or throw.definition.kind == "error"
  throw:each(not interrupts and function(instance)
    throw:go_on(instance)
  end or nil, function(rule)
    return (event.attached_to and exceptions.catch_at_boundary or catch_in_scope)(
      rule,
      path,
      event,
      interrupts
    )
  end, { injective = false, also = event })
end

---An uncaught error ends the top-level instance.
---@param throw bpmn.Throw
---@param path bpmn.Path
function exceptions.uncaught(throw, path)
  throw:each(nil, function(rule)
    return exceptions.end_everything(rule, path)
  end, { injective = false })
end

---An uncaught escalation does nothing.
---@param throw bpmn.Throw
---@param path bpmn.Path
local function unheard(throw, path)
  throw:each(function(instance)
    throw:go_on(instance)
  end, function(rule)
    return Nesting.descend(rule:instance("context", path[#path].scope, path[#path].activity), path, "context")
  end)
end

---@param throw bpmn.Throw
function exceptions.throw(throw)
  local paths = catchers.paths(throw.rules.wiring, throw.event, throw.definition)
  local is_error, lost = throw.definition.kind == "error", {}
  for _, path in ipairs(paths) do
    for _, catcher in ipairs(path.found or {}) do
      caught(throw, path, catcher.event)
    end
    if not path.found then lost[#lost + 1] = path end
  end
  if not is_error and #lost == #paths then return throw:pass() end
  for _, path in ipairs(lost) do
    (is_error and exceptions.uncaught or unheard)(throw, path)
  end
  if is_error and lost[1] then
    throw.rules:warn(
      throw.event,
      "uncaught-error",
      "nothing catches the error of %s, so it ends the whole instance"
    )
  end
end

return exceptions
