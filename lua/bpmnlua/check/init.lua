-- Internal: what `system:check` and `system:explore` do, and the engine for those who take single steps.
local Session = require "bpmnlua.check.session"
local engine = require "bpmnlua.core.engine"
local os = require "bpmnlua.core.os"
local request = require "bpmnlua.check.request"

local check = {}

---@class bpmnlua.Run
---@field matcher table
---@field states integer[] the matcher's; one more than there are steps
---@field trace bpmnlua.Step[]
---@field loop_from? integer

-- The latest matcher of each grammar, and the run behind each result.
local matchers = setmetatable({}, { __mode = "k" })
local runs = setmetatable({}, { __mode = "k" })

local FAIRNESS = "Runs are fair: a loop that can be left is left in the end."

---@param system bpmnlua.System
---@param matcher? table
---@param failure? string
---@return table matcher
local function accepted(system, matcher, failure)
  return matcher or require("bpmnlua.errors").raise { file = system.model.file, message = failure }
end

---A matcher for the rules that the system has now.
---@param system bpmnlua.System
---@param wanted? "auto"|"general"|"forest"
---@return table matcher
function check.matcher(system, wanted)
  local grammar = system.grammar
  local known = matchers[grammar]
  grammar:build()
  if not known or known.wanted ~= (wanted or "auto") or known.rules ~= grammar:rule_count() then
    known = { wanted = wanted or "auto", rules = grammar:rule_count() }
    known.matcher = accepted(system, engine.matcher(grammar, wanted))
    matchers[grammar] = known
  end
  return known.matcher
end

---@param system bpmnlua.System
---@param limits bpmnlua.Limits
---@return bpmnlua.Session
local function begin(system, limits)
  local session = Session.new(limits)
  session.matcher = Session.attempt(check.matcher, system, limits.engine)
  return session
end

---@param system bpmnlua.System
---@param met_cut boolean
---@return table[]
local function assumptions_of(system, met_cut)
  local list = {}
  for _, given in ipairs(system.assumptions) do
    if met_cut or not given.only_if_cut then
      list[#list + 1] = { message = given.message, elements = given.elements or {} }
    end
  end
  return list
end

---@param system bpmnlua.System
---@param session bpmnlua.Session
---@param ending bpmnlua.Ending
---@param met_cut boolean
---@return table fields those that `check` and `explore` share
local function report_fields(system, session, ending, met_cut)
  local model, matcher = system.model, session.matcher
  return {
    file = model.file,
    model = model.several and model.name or nil,
    language = system.language,
    semantics = system.semantics,
    engine = matcher and matcher:engine() or session.limits.engine or "auto",
    rules = matcher and select(2, matcher:rule_count()) or system.grammar:rule_count(),
    states = ending.states,
    transitions = ending.transitions,
    complete = ending.complete,
    reduced = ending.reduced,
    assumptions = assumptions_of(system, met_cut),
    warnings = table.move(system.warnings, 1, #system.warnings, 1, {}),
  }
end

---@param system bpmnlua.System
---@param fields table
---@return bpmnlua.Report
local function finish(system, fields)
  if fields.stopped == "max-memory" then matchers[system.grammar] = nil end -- its tables may be large
  return require("bpmnlua.report").new(fields, system)
end

---@param system bpmnlua.System
---@param given? bpmnlua.Limits
---@return bpmnlua.Report
---@return table? space only if the limits ask for `arcs`
function check.explore(system, given)
  local limits, complaint = request.limits(given)
  if not limits then error("explore: " .. complaint, 2) end
  local session = begin(system, limits)
  local space, ending = session:open { arcs = limits.arcs }
  local _ <close> = not limits.arcs and space or nil
  if space then space:grow() end
  ending = ending or session:ending(space)
  local fields = report_fields(system, session, ending, ending.met_cut)
  fields.final_states, fields.stopped = ending.final_states, ending.stopped
  fields.reason = ending.stopped and require("bpmnlua.check.results").reason(ending.stopped, ending)
  if limits.arcs then return finish(system, fields), space end
  return finish(system, fields)
end

---@param system bpmnlua.System
---@param property table
---@param fair? boolean
---@return bpmnlua.Job
local function job_for(system, property, fair)
  local goal = property.goal or property
  if type(goal) == "function" then goal = goal(system) end
  local job = require("bpmnlua.check.jobs").new(system, goal, fair)
  job.source, job.text = goal, goal.ctl or goal.ltl
  job.name, job.description, job.explain = property.name or job.text, property.description, property.explain
  return job
end

---@param system bpmnlua.System
---@param session bpmnlua.Session
---@param job bpmnlua.Job
---@param fields table of the report, which learn why a verdict is unknown
---@return bpmnlua.PropertyResult
local function result_of(system, session, job, fields)
  local outcome = job.outcome
  local result =
    { name = job.name, verdict = outcome.verdict, description = job.description, formula = job.text }
  result.message, result.elements = job.description or "", {}
  result.trace, result.loop_from = outcome.trace or {}, outcome.loop_from
  if outcome.verdict == "unknown" then
    local stopped, reason = require("bpmnlua.check.results").why_unknown(session, job)
    result.message = reason
    if stopped and (not fields.stopped or fields.stopped == "cut") then
      fields.stopped, fields.reason = stopped, reason
    end
    return result
  end
  local run =
    { matcher = session.matcher, states = outcome.states, trace = result.trace, loop_from = result.loop_from }
  local violated = outcome.verdict == "violated"
  if violated then require("bpmnlua.check.results").violation(result, system, job, run) end
  if result.trace[1] or (violated and job.goal.kind ~= "each_fires") then runs[result] = run end
  return result
end

---@param system bpmnlua.System
---@param session bpmnlua.Session
---@param list bpmnlua.Job[]
---@return table[] warnings
local function follow_up(system, session, list)
  for _, job in ipairs(list) do
    if job.triggers or (job.outcome.trace and job.outcome.trace[1]) then
      local remarks = require "bpmnlua.check.remarks"
      remarks.shorten(session, list)
      remarks.try_fairness(session, system, list)
      return remarks.vacuity(session, list)
    end
  end
  return {}
end

---The report has the figures of the largest search.
---@param system bpmnlua.System
---@param session bpmnlua.Session
---@param list bpmnlua.Job[]
---@return table fields
local function summarise(system, session, list)
  local largest, met_cut, liveness = list[1].ending, false, false
  for _, job in ipairs(list) do
    if job.ending.states > largest.states then largest = job.ending end
    met_cut, liveness = met_cut or job.ending.met_cut, liveness or job.liveness
  end
  local fields = report_fields(system, session, largest, met_cut)
  if session.limits.fair and liveness then
    table.insert(fields.assumptions, { message = FAIRNESS, elements = {} })
  end
  fields.properties = {}
  for index, job in ipairs(list) do
    fields.properties[index] = result_of(system, session, job, fields)
  end
  fields.complete = fields.complete and not fields.stopped
  return fields
end

---@param system bpmnlua.System
---@param wanted? table|string
---@param given? bpmnlua.Limits
---@return bpmnlua.Report
function check.run(system, wanted, given)
  local limits, complaint = request.limits(given)
  if not limits then error("check: " .. complaint, 2) end
  local properties, misuse = request.properties(system, wanted)
  if not properties then error("check: " .. misuse, 2) end
  system.grammar:build()
  local list, shared = {}, {}
  for index, property in ipairs(properties) do
    list[index] = job_for(system, property, limits.fair)
    list[index].shared = shared
  end
  local session = begin(system, limits)
  local _ <close> = Session.attempt(os.catch_interrupts)
  require "bpmnlua.check.plan"(session, list)
  local warnings = follow_up(system, session, list)
  local fields = summarise(system, session, list)
  table.move(warnings, 1, #warnings, #fields.warnings + 1, fields.warnings)
  return finish(system, fields)
end

---The counterexample or witness of an entry of a report's `properties`.
---@param result bpmnlua.PropertyResult
---@return bpmnlua.Run?
function check.run_of(result)
  return runs[result]
end

---A shortest run from a state of a matcher to one in which a CTL formula holds.
---@param system bpmnlua.System
---@param matcher table
---@param state integer
---@param text string
---@param given? bpmnlua.Limits
---@return bpmnlua.Run? run of a matcher that starts in that state
---@return string? reason why there is none
function check.nearest(system, matcher, state, text, given)
  local limits, complaint = request.limits(given)
  if not limits then error(complaint, 3) end
  local job, session = require("bpmnlua.formula").search_job(system, text, limits.fair), Session.new(limits)
  session.matcher = accepted(system, matcher:starting_at(state, limits.engine))
  local _ <close> = Session.attempt(os.catch_interrupts)
  session:decide({ job }, {})
  local outcome = job.outcome
  if outcome.verdict == "violated" then return nil, "no such state can be reached from here" end
  if outcome.verdict == "unknown" then
    return nil, select(2, require("bpmnlua.check.results").why_unknown(session, job))
  end
  return { matcher = session.matcher, states = outcome.states, trace = outcome.trace }
end

---@param text string
---@return { ctl: string }
function check.ctl(text)
  require("bpmnlua.formula.syntax").parse(text, "ctl")
  return { ctl = text }
end

---@param text string
---@return { ltl: string }
function check.ltl(text)
  require("bpmnlua.formula.syntax").parse(text, "ltl")
  return { ltl = text }
end

return check
