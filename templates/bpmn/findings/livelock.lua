-- What is wrong with a run that goes round for ever.
local blocks = require "bpmnlua.templates.bpmn.findings.blocks"
local starvation = require "bpmnlua.templates.bpmn.findings.starvation"
local words = require "bpmnlua.templates.bpmn.findings.words"

---@class bpmnlua.BpmnCycle A strongly connected part of the drawing.
---@field nodes table[] each is also a key
---@field exits table[] the nodes outside it that a choice within it can lead to
---@field fork? table a node within it that also sends a token out

---@param first table
---@param neighbours fun(node: table): table[]
---@return table[] reached in one step or more; each is also a key
local function closure(first, neighbours)
  local found = {}
  local function reach(node)
    for _, next in ipairs(neighbours(node)) do
      if not found[next] then
        found[next], found[#found + 1] = true, next
      end
    end
  end
  reach(first)
  for _, node in ipairs(found) do
    reach(node)
  end
  return found
end

---@param first table
---@param wiring bpmn.Wiring
---@return bpmnlua.BpmnCycle?
local function cycle_through(first, wiring)
  local before = {}
  local ahead = closure(first, function(node)
    local successors = wiring:successors(node)
    for _, next in ipairs(successors) do
      before[next] = before[next] or {}
      table.insert(before[next], node)
    end
    return successors
  end)
  if not ahead[first] then return nil end
  local cycle = { exits = {} }
  cycle.nodes = closure(first, function(node)
    return before[node] or {}
  end)
  for _, node in ipairs(cycle.nodes) do
    for _, next in ipairs(wiring:successors(node)) do
      local chosen = next.attached_to and next.interrupting
        or not next.attached_to and blocks.manner(node) ~= "all"
      if not cycle.nodes[next] and chosen then cycle.exits[#cycle.exits + 1] = next end
      if not cycle.nodes[next] and not chosen and not next.attached_to then cycle.fork = node end
    end
  end
  return cycle
end

---@param result table
---@param model table
---@return table[] nodes those that fire in the loop, in order
local function looping_nodes(result, model)
  local nodes, listed = {}, {}
  for index = result.loop_from + 1, #result.trace do
    local node = model.by_id[result.trace[index].element]
    if node and node.category and not listed[node] then
      listed[node], nodes[#nodes + 1] = true, node
    end
  end
  return nodes
end

---The cycle of the drawing that is most to blame: one without a way out, if there is any.
---@param nodes table[]
---@param wiring bpmn.Wiring
---@return bpmnlua.BpmnCycle?
local function find_cycle(nodes, wiring)
  local found
  for _, node in ipairs(nodes) do
    local cycle = not (found and found.nodes[node]) and cycle_through(node, wiring)
    if cycle and not cycle.exits[1] then return cycle end
    found = found or cycle or nil
  end
  return found
end

---@param case bpmnlua.BpmnCase
---@param cycle bpmnlua.BpmnCycle
---@return bpmnlua.BpmnCause
local function closed_exits(case, cycle)
  local exit = cycle.exits[1]
  local awaited = not cycle.exits[2] and case.paths:word_awaited(exit)
  if not awaited or not (exit.attached_to or case.paths.wiring:waits(exit)) then return {} end
  local cause = starvation.of_receiver(case, exit, {})
  return {
    text = ("Its only way out, %s, waits for %s.%s"):format(
      words.full(exit),
      awaited,
      cause and " " .. cause.text or ""
    ),
    elements = { exit, table.unpack(cause and cause.elements or {}) },
  }
end

---@param cycle bpmnlua.BpmnCycle
---@return bpmnlua.BpmnCause
local function without_exit(cycle)
  local fork = cycle.fork
  if not fork then
    return {
      text = "The loop has no exit.",
      advice = "Add an exclusive gateway to it, with a flow that leads out towards an end event.",
    }
  end
  local change = blocks.advise_choice(fork, "it")
  return {
    text = words.sentence(
      "%s takes all its outgoing flows, so a token always stays in the loop.",
      words.full(fork)
    ),
    elements = { fork },
    advice = ("If %s is meant to decide between repeating and leaving, %s."):format(
      words.short(fork),
      change
    ),
  }
end

---@param nodes table[]
---@param cycle bpmnlua.BpmnCycle?
---@return table[] landmarks those on the cycle; of these the ones with names that are no gateways, if there are any
local function landmarks(nodes, cycle)
  local all, named = {}, {}
  for _, node in ipairs(nodes) do
    if not cycle or cycle.nodes[node] then
      all[#all + 1] = node
      named[#named + 1] = node.name and node.category ~= "gateway" and node or nil
    end
  end
  return named[1] and named or all
end

---@param case bpmnlua.BpmnCase
---@param result table
---@param trapped boolean whether it is known that no run gets out of the loop to an end
---@return bpmnlua.BpmnFinding[]
return function(case, result, trapped)
  local nodes = looping_nodes(result, case.system.model)
  local cycle = find_cycle(nodes, case.paths.wiring)
  local shown = landmarks(nodes, cycle)
  if not shown[1] then return {} end
  local text = trapped and "A run can get caught in a loop through %s, and then never ends."
    or "A run can repeat %s for ever."
  local finding = { text = text:format(words.list(shown)), elements = { shown[1] } }
  if cycle and not cycle.exits[1] then
    finding.cause = without_exit(cycle)
  elseif cycle and trapped then
    finding.cause = closed_exits(case, cycle)
  elseif not cycle and shown[1].loop and not shown[2] then
    local awaited = trapped and case.paths:word_awaited(shown[1])
    finding.cause = {
      text = "It is a loop activity" .. (awaited and ", and to complete it needs " .. awaited or "") .. ".",
    }
  elseif cycle then
    finding.cause = { text = "The loop is drawn with an exit, but nothing forces a run to take it." }
  end
  return { finding }
end
