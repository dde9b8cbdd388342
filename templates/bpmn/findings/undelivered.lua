-- Why a run ends with messages that nobody has taken.
local snapshot = require "bpmnlua.templates.bpmn.findings.snapshot"
local turns = require "bpmnlua.templates.bpmn.findings.turns"
local words = require "bpmnlua.templates.bpmn.findings.words"

---@param case bpmnlua.BpmnCase
---@param flow table a message flow
---@return bpmnlua.BpmnCause?
local function find_cause(case, flow)
  local receiver = flow.target
  local upstream = case.paths:upstream({ receiver }, {})
  upstream[flow] = nil
  if turns.is_open(case, upstream) then
    return { text = ("The run gets stuck before %s can take it."):format(words.short(receiver)) }
  end
  local turn, firing = turns.last(case, upstream)
  if firing and firing.node == receiver then
    return { text = words.sentence("%s gets more messages than it takes.", words.short(receiver)) }
  end
  return turn
    and {
      text = ("In this run %s, and after that %s no longer waits."):format(
        turn.clause,
        words.short(receiver)
      ),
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
      text = ("A run can end without %s having received a message from %s."):format(
        words.full(flow.target),
        words.short(flow.source)
      ),
      elements = { flow, flow.target },
      cause = find_cause(case, flow),
    }
  end
  return findings
end
