-- Why a run ends with messages that nobody has taken.
local snapshot = require "bpmnlua.templates.bpmn.findings.snapshot"
local starvation = require "bpmnlua.templates.bpmn.findings.starvation"
local words = require "bpmnlua.templates.bpmn.findings.words"

---@param case bpmnlua.BpmnCase
---@param receiver table
---@return bpmnlua.BpmnCause?
local function find_cause(case, receiver)
  local upstream = case.paths:upstream({ receiver }, {})
  for _, tokens in pairs(case.story.left) do
    if upstream[tokens[1].at] and tokens[1].at.scope then
      return { text = ("The run gets stuck before %s can take it."):format(words.short(receiver)) }
    end
  end
  local turn, token = starvation.last_chance(case, upstream)
  if token and token.taker.node == receiver then
    return { text = words.sentence("%s gets more messages than it takes.", words.short(receiver)) }
  end
  return turn and {
    text = ("In this run %s, and after that %s no longer waits."):format(turn.clause, words.short(receiver)),
    elements = { turn.node },
  }
end

---@param case bpmnlua.BpmnCase
---@param state table the last of the run
---@return bpmnlua.BpmnFinding[]
return function(case, state)
  local findings = {}
  for index, message in ipairs(snapshot.read(state, case.system).messages) do
    local flow = message.element
    findings[index] = {
      text = ("A run can end without %s having received a message from %s."):format(words.full(flow.target), words.short(flow.source)),
      elements = { flow, flow.target },
      cause = find_cause(case, flow.target),
    }
  end
  return findings
end
