-- Faults of the drawing that keep every token away from a node, whatever happens in a run.
local words = require "bpmnlua.templates.bpmn.findings.words"

---@param node table
---@param model table
---@param name string
---@return bpmnlua.BpmnCause
local function without_incoming(node, model, name)
  local cause = { text = words.sentence("no flow leads to %s.", name), elements = { node } }
  local loose = {}
  for _, flow in ipairs(model.dropped_flows or {}) do
    if flow.target == node and flow.source then
      cause.text = words.sentence(
        "the flow from %s to %s leaves its pool or subprocess, so it is ignored.",
        words.short(flow.source),
        name
      )
      cause.advice = flow.source.process ~= node.process
          and "Between pools, use a message flow to a start event or to a node that waits."
        or "Let the flow end at the border of the subprocess, which starts and ends by itself."
      return cause
    elseif flow.target == node then
      cause.text = words.sentence(
        "the flow into %s (%s, line %d) is not attached at its start.",
        name,
        flow.id,
        flow.line
      )
      cause.advice = "Attach it to the node that comes before."
      return cause
    elseif not flow.target and (not flow.source or flow.source.scope == node.scope) then
      loose[#loose + 1] = flow
    end
  end
  cause.advice = "Connect it to the node that comes before it, or remove it."
  if loose[1] then
    cause.advice = ("%s The flow meant for it may be %s, whose end is not attached."):format(
      cause.advice,
      words.list(loose, function(flow)
        return ("%s (%sline %d)"):format(
          flow.id,
          flow.source and "from " .. words.short(flow.source) .. ", " or "",
          flow.line
        )
      end, "or")
    )
  elseif node.incoming_messages[1] then
    cause.advice = cause.advice
      .. " A message flow alone does not start it; a message start event before it would."
  end
  return cause
end

---@param node table
---@param paths bpmnlua.BpmnPaths
---@return string? text
---@return string? advice
local function without_trigger(node, paths)
  local link = node.kind == "intermediateCatchEvent" and paths.wiring:definition(node, "link")
  if node.kind == "boundaryEvent" then
    return "%s is not attached to an activity.", "Attach it to the border of the activity that it belongs to."
  elseif link then
    return "no link throw event leads to %s.",
      "Give it the name of its link throw event, in the same process or subprocess."
  elseif node.for_compensation then
    return "%s is marked for compensation, but no compensation boundary event is associated with it.",
      "Draw an association to it from the compensation boundary event of the activity that it undoes."
  end
end

---Why no token ever gets past a node or a flow, if the drawing alone shows it.
---@param element table
---@param paths bpmnlua.BpmnPaths
---@param name? string what to call it, if it was just mentioned
---@return bpmnlua.BpmnCause?
return function(element, paths, name)
  if element.category and paths:lacks_sender(element) then
    local text = words.sentence("%s needs a message that no node sends.", name or words.full(element))
    return { text = text, elements = { element }, advice = "Draw a message flow to it from its sender." }
  end
  if paths:feeders(element)[1] then return nil end
  if element.kind == "sequenceFlow" then
    return {
      text = words.sentence("no token leaves %s by its outgoing flow.", words.full(element.source)),
      elements = { element.source },
      advice = element.source.kind == "endEvent"
          and "If the process goes on there, make it an intermediate event."
        or "A link throw event continues at its link catch event: move the flow there.",
    }
  end
  if not element.category or paths:is_entry(element) then return nil end
  local text, advice = without_trigger(element, paths)
  if not text then return without_incoming(element, paths.model, name or words.full(element)) end
  return { text = words.sentence(text, name or words.full(element)), elements = { element }, advice = advice }
end
