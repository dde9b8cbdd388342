-- How BPMN speaks to modellers: what a violation means and what to change, and states and steps in words.
-- A finding is a symptom with, where it is certain, its cause. A cause is told once in a report.
local words = require "bpmnlua.templates.bpmn.findings.words"

local findings = { explain = {} }

---@class bpmnlua.BpmnCause
---@field text? string
---@field elements? table[]
---@field advice? string

---@class bpmnlua.BpmnFinding
---@field text? string the symptom
---@field elements? table[]
---@field cause? bpmnlua.BpmnCause
---@field also? table[] elements that come after those of the cause

local MOST_IN_MESSAGE = 3

---@param name string
---@return any
local function part(name)
  return require("bpmnlua.templates.bpmn.findings." .. name)
end

---@param finding bpmnlua.BpmnFinding
---@param property string
---@param told table<string, string> for each cause told so far, under which property
---@return bpmnlua.BpmnProblem
local function as_problem(finding, property, told)
  local cause, elements = finding.cause or {}, {}
  local key = cause.advice and cause.elements and cause.elements[1].id .. cause.advice
  local earlier = finding.text and told[key] ~= property and told[key]
  if earlier then cause = { text = ("The cause is the same as under %s."):format(earlier) } end
  if key then told[key] = told[key] or property end
  for _, list in ipairs { finding.elements or {}, cause.elements or {}, finding.also or {} } do
    table.move(list, 1, #list, #elements + 1, elements)
  end
  local message = finding.text and cause.text and finding.text .. " " .. cause.text
    or finding.text
    or cause.text
  return words.problem(message, elements, cause.advice)
end

---@param list bpmnlua.BpmnFinding[]
---@param property string
---@param result table
---@return table? explanation
local function summarise(list, property, result)
  local problems, messages, elements, listed = {}, {}, {}, {}
  result.shared.told = result.shared.told or {}
  for index, finding in ipairs(list) do
    problems[index] = as_problem(finding, property, result.shared.told)
    messages[#messages + 1] = index <= MOST_IN_MESSAGE and problems[index].message or nil
    for _, id in ipairs(problems[index].elements) do
      elements[#elements + 1], listed[id] = not listed[id] and id or nil, true
    end
  end
  if not problems[2] then return problems[1] end
  messages[#messages + 1] = #problems > #messages and ("And %d more."):format(#problems - #messages) or nil
  return {
    message = table.concat(messages, " "),
    elements = elements,
    advice = problems[1].advice,
    problems = problems,
  }
end

---@param property string
---@param find fun(result: table, system: bpmnlua.System, property: string): bpmnlua.BpmnFinding[]
local function define(property, find)
  findings.explain[property] = function(result, system)
    words.study(system.model)
    return summarise(find(result, system, property), property, result)
  end
end

---@param result table
---@param system bpmnlua.System
---@return bpmnlua.BpmnCase
local function case_of(result, system)
  return { system = system, paths = part "paths"(system), story = part "story"(result, system) }
end

---@param result table
---@param system bpmnlua.System
---@param property string
---@return bpmnlua.BpmnFinding[]
local function endless(result, system, property)
  local case = case_of(result, system)
  if result.loop_from then return part "livelock"(case, result, result.goal.always_reachable ~= nil) end
  if not result.final then return {} end
  local found = part "deadlock"(case, result.states[#result.states])
  result.shared.deadlocks = result.shared.deadlocks or {}
  for _, finding in ipairs(found) do
    for _, node in ipairs(finding.elements or { finding.cause.elements[1] }) do
      table.insert(result.shared.deadlocks, { node = node, property = property })
    end
  end
  return found
end

define("option-to-complete", endless)
define("always-terminates", endless)

define("safeness", function(result, system)
  return part("doubling").safeness(result, system)
end)

define("proper-completion", function(result, system)
  return part("doubling").proper_completion(result, system)
end)

define("no-undelivered-messages", function(result, system)
  return part "undelivered"(case_of(result, system), result.states[#result.states])
end)

---Its `elements` are the dead activities alone; their causes are among the `problems`.
---@param result table
---@param system bpmnlua.System
---@return table
findings.explain["no-dead-activities"] = function(result, system)
  words.study(system.model)
  local found = summarise(part "dead"(result, system, part "paths"(system)), "no-dead-activities", result)
  return {
    message = found.message,
    elements = result.elements,
    advice = found.advice,
    problems = found.problems or { found },
  }
end

---@param state table a decoded state
---@param system bpmnlua.System
---@return string text
---@return table data
function findings.describe(state, system)
  words.study(system.model)
  return part("snapshot").describe(state, system)
end

---@param rule string
---@param system bpmnlua.System
---@return string
function findings.describe_step(rule, system)
  words.study(system.model)
  return part "steps"(rule, system)
end

return findings
