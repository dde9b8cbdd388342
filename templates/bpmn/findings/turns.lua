-- Finds the step of a run after which a goal was out of reach: the one that took the last token from which
-- the goal could still be reached.
local blocks = require "bpmnlua.templates.bpmn.findings.blocks"
local words = require "bpmnlua.templates.bpmn.findings.words"

local turns = {}

---@class bpmnlua.BpmnCase One run under study.
---@field system bpmnlua.System
---@field paths bpmnlua.BpmnPaths
---@field story bpmnlua.BpmnStory

---@class bpmnlua.BpmnTurn The step after which a goal was out of reach.
---@field node table
---@field kind "choice"|"interrupt"|"completion"|"start"|"removal"|"skip"|"signal"
---@field clause string

---@param firing bpmnlua.BpmnFiring
---@return table[]
local function flows_of(firing)
  local flows = {}
  for _, token in ipairs(firing.outputs) do
    if token.at.kind == "sequenceFlow" then flows[#flows + 1] = token.at end
  end
  return flows
end

---An activity that takes a token without giving the one that was needed.
---@param token bpmnlua.BpmnToken
---@param upstream table<table, boolean>
---@return bpmnlua.BpmnTurn?
local function turn_of_activity(token, upstream)
  local node = token.taker.node
  for _, boundary in ipairs(token.at == node and node.boundaries or {}) do
    if upstream[boundary] then
      return {
        node = boundary,
        kind = "completion",
        clause = ("%s completes before its boundary event occurs"):format(words.full(node)),
      }
    end
  end
  if token.at ~= node and node.loop and node.loop.test_before then
    return {
      node = node,
      kind = "skip",
      clause = ("%s tests its loop condition first and runs zero times"):format(words.full(node)),
    }
  end
end

---@param token bpmnlua.BpmnToken
---@param upstream table<table, boolean>
---@return bpmnlua.BpmnTurn?
local function turn_of(token, upstream)
  local node, at = token.taker.node, token.at
  local name, flows = words.full(node), flows_of(token.taker)
  for _, output in ipairs(token.taker.outputs) do
    if upstream[output.at] then return nil end
  end
  if node.attached_to and node.interrupting then
    return {
      node = node,
      kind = "interrupt",
      clause = ("%s interrupts %s"):format(name, words.short(node.attached_to)),
    }
  elseif token.removed and at.scope then
    return { node = node, kind = "removal", clause = ("%s cancels the way there"):format(name) }
  elseif at.kind == "process" and node.category then
    return { node = node, kind = "start", clause = ("%s starts at %s"):format(words.full(at), name) }
  elseif at.target and at.target ~= node and at.target.kind == "eventBasedGateway" then
    return {
      node = at.target,
      kind = "choice",
      clause = ("%s comes first at %s"):format(name, words.full(at.target)),
    }
  elseif flows[1] and #flows < #node.outgoing then
    local only = blocks.manner(node) == "one" and "" or "only "
    return {
      node = node,
      kind = "choice",
      clause = ("%s goes %s%s"):format(name, only, words.list(flows, words.way)),
    }
  elseif
    upstream[node]
    and node.definitions[1]
    and node.definitions[1].kind == "signal"
    and token.taker.action == "throw"
  then
    return { node = node, kind = "signal", clause = ("%s throws a signal that is missed"):format(name) }
  end
  return turn_of_activity(token, upstream)
end

---Whether a token of the last state is upstream, so that nothing is decided yet.
---@param case bpmnlua.BpmnCase
---@param upstream table<table, boolean>
---@return boolean
function turns.is_open(case, upstream)
  for _, tokens in pairs(case.story.left) do
    if upstream[tokens[1].at] then return true end
  end
  return false
end

---@param case bpmnlua.BpmnCase
---@param upstream table<table, boolean> the elements from which the goal can be reached
---@return bpmnlua.BpmnTurn? turn nil if there are no words for it
---@return bpmnlua.BpmnFiring? firing nil if no token was ever upstream
function turns.last(case, upstream)
  for index = #case.story.taken, 1, -1 do
    local token = case.story.taken[index]
    if upstream[token.at] and token.taker then return turn_of(token, upstream), token.taker end
  end
end

return turns
