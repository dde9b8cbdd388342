-- Why activities never start. Those that go back to one origin make one finding.
local inquire = require "bpmnlua.templates.bpmn.findings.inquiry"
local unreachable = require "bpmnlua.templates.bpmn.findings.unreachable"
local words = require "bpmnlua.templates.bpmn.findings.words"

---@param inquiry bpmnlua.BpmnInquiry
---@param node table a handler, a compensation boundary event, or the start of a compensation event subprocess
---@return string text
---@return string? advice
local function word_compensation(inquiry, node)
  local wiring = inquiry.paths.wiring
  if node.attached_to then
    return ("no token leaves %s by a sequence flow."):format(words.full(node)),
      "Join it to its handler with an association instead, and mark the handler for compensation."
  end
  local undone = node.kind == "startEvent" and node.scope.scope or inquiry.compensated_by(node)[1]
  if undone and undone.kind == "process" and not undone.callers[1] then
    return "a compensation event subprocess only runs for a subprocess that has completed, not for a whole process."
  end
  for _, thrower in ipairs(wiring.throwers) do
    if wiring:definition(thrower, "compensate") or wiring:definition(thrower, "cancel") then
      return ("in no run does a compensation reach %s after that has completed."):format(
        undone and words.short(undone) or "its activity"
      )
    end
  end
  return "nothing in the model throws a compensation.",
    "Add a compensation throw event where completed work is to be undone."
end

---@param node table a start event within a subprocess, or an event subprocess
---@param awaited string?
---@return string text
---@return string? advice
local function word_inner_start(node, awaited)
  local subprocess = node.triggered_by_event and node or node.scope
  if not subprocess.triggered_by_event then
    return ("%s always begins at a start event without a trigger, never at %s."):format(
      words.full(subprocess),
      words.full(node)
    ),
      "To react to that trigger while the subprocess runs, use an event subprocess."
  end
  local text =
    "an event subprocess only starts while %s has work under way and is not interrupted, and %s never comes then."
  return text:format(words.full(subprocess.scope), awaited or "its trigger")
end

---@param inquiry bpmnlua.BpmnInquiry
---@param activity table one that starts
---@param awaited string?
---@return string text
---@return string? advice
local function word_unfinished(inquiry, activity, awaited)
  local text = ("%s starts, but never completes normally"):format(words.full(activity))
  for _, flow in ipairs(inquiry.paths.model.dropped_flows) do
    if flow.source and flow.source.scope == activity and not awaited then
      return text .. ".",
        ("Its way to an end may be the ignored flow %s (line %d), out of %s."):format(
          flow.id,
          flow.line,
          words.short(flow.source)
        )
    end
  end
  return text .. (awaited and ": it waits for " .. awaited or "") .. "."
end

---@param inquiry bpmnlua.BpmnInquiry
---@param node table
---@return string text
---@return string? advice
local function word_origin(inquiry, node)
  local name, awaited, wiring = words.full(node), inquiry.paths:word_awaited(node), inquiry.paths.wiring
  if node.category == "activity" and not inquiry.dead[node] and not inquiry.circular[node] then
    return word_unfinished(inquiry, node, awaited)
  elseif wiring.handlers[node] or wiring:definition(node, "compensate") and not wiring:throws(node)[1] then
    return word_compensation(inquiry, node)
  elseif node.attached_to and not awaited then
    return ("%s never occurs while its activity runs."):format(name)
  elseif node.kind == "parallelGateway" and node.incoming[2] then
    return ("%s never has a token on all its incoming flows at once."):format(name)
  elseif inquiry.circular[node] and awaited and not inquiry:silent_feeders(node) then
    return ("%s waits for %s, which is only sent after that."):format(name, awaited),
      node.kind == "startEvent"
          and "Let one of the processes begin by itself, at a start event that needs nothing from the others."
        or nil
  elseif inquiry.circular[node] then
    return ("%s is only reached from what comes after it."):format(name),
      "Connect that part to the node that comes before it."
  elseif node.triggered_by_event or node.kind == "startEvent" and node.scope.category then
    return word_inner_start(node, awaited)
  elseif awaited then
    return ("%s never gets %s while it waits."):format(name, awaited)
  end
  return ("%s is never passed."):format(name)
end

---The deadlock that was reported at a node, or within it.
---@param origin table
---@param deadlocks { node: table, property: string }[]
---@return bpmnlua.BpmnCause?
local function reported_deadlock(origin, deadlocks)
  for _, deadlock in ipairs(deadlocks) do
    local node = deadlock.node
    while node and node ~= origin and node ~= origin.called do
      node = node.scope
    end
    local behind = origin.incoming[1]
      and origin.incoming[1].source == deadlock.node
      and deadlock.node.kind == "eventBasedGateway"
    if node or behind then
      return {
        text = ("See the deadlock at %s, under %s."):format(words.full(deadlock.node), deadlock.property),
        elements = { deadlock.node },
      }
    end
  end
end

---@param inquiry bpmnlua.BpmnInquiry
---@param origin table
---@param activities table[] the dead ones that go back to it
---@param result table
---@return bpmnlua.BpmnCause
local function find_cause(inquiry, origin, activities, result)
  local alone = activities[1] == origin and not activities[2]
  local cause = unreachable(origin, inquiry.paths, alone and "it" or nil)
  if cause then return cause end
  local text, advice = word_origin(inquiry, origin)
  if alone and text:sub(1, #words.full(origin)) == words.full(origin) then
    text = "it" .. text:sub(#words.full(origin) + 1)
  end
  local deadlock = not inquiry.dead[origin] and reported_deadlock(origin, result.shared.deadlocks or {})
  if not deadlock then
    return { text = words.sentence("%s", text), elements = { origin }, advice = advice }
  end
  return { text = words.sentence("%s %s", text, deadlock.text), elements = { origin, deadlock.elements[1] } }
end

---@param result table
---@param system bpmnlua.System
---@param paths bpmnlua.BpmnPaths
---@return bpmnlua.BpmnFinding[]
return function(result, system, paths)
  local inquiry, origins, victims, findings = inquire(result, system, paths), {}, {}, {}
  for _, id in ipairs(result.elements) do
    local origin = inquiry:origin(system.model.by_id[id])
    origins[#origins + 1], victims[origin] = not victims[origin] and origin or nil, victims[origin] or {}
    table.insert(victims[origin], system.model.by_id[id])
  end
  local verb = system.semantics == "paper" and "complete" or "start"
  for index, origin in ipairs(origins) do
    local activities = victims[origin]
    local cause = find_cause(inquiry, origin, activities, result)
    local text = words.sentence(
      "%s can never %s.",
      activities[2] and words.list(activities) or words.full(activities[1]),
      verb
    )
    findings[index] = { text = text, elements = cause.elements, cause = cause, also = activities }
  end
  return findings
end
