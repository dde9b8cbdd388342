-- Internal. Turns goals into jobs: what the engine is to decide, and the reduction that preserves it.
local Terms = require "bpmnlua.check.terms"

local jobs = {}

---@class bpmnlua.Job
---@field goal table for the engine
---@field reduce? "reachability"|"linear" nothing if it needs the full space
---@field watched? string[]
---@field observed? string[]
---@field target? boolean it only asks whether a watched condition can come to hold
---@field failure? string why it fails, where no run can show that
---@field slow? boolean it has a Lua predicate
---@field formula? boolean it is not one of the language's general properties
---@field liveness? boolean fairness bears on it
---@field rules? string[] those that its atoms stand for
---@field triggers? bpmnlua.Job[] for whether the situations occur without which it holds trivially
---@field source? table the goal as it was given
---@field shared? table the same for all jobs of a report, for `explain` to keep notes in
---@field outcome? table the engine's
---@field stopped_later? "timeout"|"interrupted" what ended a second try
---@field ending? bpmnlua.Ending of the search that gave the outcome

---@param term bpmnlua.Term
---@return bpmnlua.Term? operand of an EF or F
local function eventuality(term)
  return term.op == "until" and term.left.op == "true" and term.right or nil
end

---@param term bpmnlua.Term
---@return boolean
local function is_final(term)
  return term.op == "not" and term.left.op == "next" and term.left.left.op == "true"
end

---@param term bpmnlua.Term
---@return boolean
local function is_about_the_end(term)
  if term.op == "not" and term.left.op == "or" then -- as in AG(final -> p)
    local left, right = term.left.left, term.left.right
    return left.op == "next" and left.left.op == "true" and not right.temporal
  end
  if term.op ~= "and" then return is_final(term) end
  return is_final(term.left) and not term.right.temporal or is_final(term.right) and not term.left.temporal
end

---Gives the job the rules of its atoms, and returns what kinds of term it has.
---@param job bpmnlua.Job
---@param grammar bpmnlua.Grammar
---@return table<string, boolean> has by operator; `step` for an atom that is not a condition
---@return string[] conditions
local function survey(job, grammar)
  local has, conditions = {}, {}
  for _, term in ipairs(job.goal.terms) do
    has[term.op] = true
    for _, name in ipairs(term.rules or {}) do
      local info = grammar:rule_info(name)
        or error(("a goal names the rule '%s', and there is none"):format(name), 0)
      job.rules[#job.rules + 1] = name
      conditions[#conditions + 1] = info.condition and name or nil
      has.step = has.step or not info.condition
    end
  end
  return has, conditions
end

---@param root bpmnlua.Term of a CTL formula
---@param has table<string, boolean>
---@return string? reduce
---@return boolean? watching whether its conditions must be watched
local function ctl_reduction(root, has)
  local core = root.op == "not" and root.left or root
  local sought = eventuality(core)
  if sought and sought.rules then return "reachability", true end
  if has.step then return nil end
  if sought and is_about_the_end(sought) then return "reachability", false end
  local recurring = sought and sought.op == "not" and eventuality(sought.left)
  if recurring and recurring.rules and #recurring.rules == 1 then return "reachability", true end
  local operand = sought or core.op == "globally" and core.left
  return operand and not operand.temporal and "linear" or nil
end

---@param grammar bpmnlua.Grammar
---@param logic "ctl"|"ltl"
---@param terms bpmnlua.Terms
---@param root bpmnlua.Term
---@return bpmnlua.Job
function jobs.of_terms(grammar, logic, terms, root)
  local sought = eventuality(root.op == "not" and root.left or root)
  -- An invariant means the same in both logics, and needs no automaton.
  if root.op == "not" and sought and not sought.temporal then logic = "ctl" end
  local job = { goal = { kind = logic, fair = terms.fair, terms = Terms.list(root) }, rules = {} }
  local has, conditions = survey(job, grammar)
  job.slow, job.liveness = has.states, logic == "ltl" or terms.depends_on_fairness
  job.goal.awaited = logic == "ctl" and sought and sought.rules or nil
  if has.states or has.start then return job end
  local watching
  if logic == "ctl" then
    job.reduce, watching = ctl_reduction(root, has)
  elseif not (has.step or has.next or terms.fair) then
    job.reduce = "linear"
  end
  job.target = job.goal.awaited and not has.step
  job.watched, job.observed = watching and conditions or nil, job.reduce == "linear" and conditions or nil
  return job
end

---The primitives that are CTL formulas over one condition.
---@type table<string, fun(terms: bpmnlua.Terms, condition: bpmnlua.Term): bpmnlua.Term>
local SHAPES = {
  never = function(terms, condition)
    return terms:always(terms:negation(condition))
  end,
  always_reachable = function(terms, condition)
    return terms:always(terms:eventually(condition))
  end,
  eventually = Terms.inevitably,
  never_at_end = function(terms, condition)
    return terms:always(terms:negation(terms:both(terms:final(), condition)))
  end,
}

---@param kind "each_fires"|"never_twice"
---@param groups { element: string, rules: string[] }[]
---@return bpmnlua.Job
local function of_groups(kind, groups)
  local watched = {}
  for _, group in ipairs(kind == "never_twice" and groups or {}) do
    table.move(group.rules, 1, #group.rules, #watched + 1, watched)
  end
  return { goal = { kind = kind, groups = groups }, reduce = "reachability", watched = watched }
end

local KINDS =
  { "never", "always_reachable", "eventually", "never_at_end", "each_fires", "never_twice", "ctl", "ltl" }

---@param goal any
---@return string? kind
function jobs.kind_of(goal)
  for _, kind in ipairs(type(goal) == "table" and KINDS or {}) do
    if goal[kind] then return kind end
  end
end

---@param system bpmnlua.System
---@param goal table one of the checker's primitives
---@param fair? boolean
---@return bpmnlua.Job
function jobs.new(system, goal, fair)
  local kind = jobs.kind_of(goal)
    or error("a goal must have one of the keys " .. table.concat(KINDS, ", "), 0)
  local given = goal[kind]
  if kind == "ctl" or kind == "ltl" then return require("bpmnlua.formula").job(system, kind, goal, fair) end
  if not SHAPES[kind] then return of_groups(kind, given) end
  local terms = Terms.new(fair)
  local condition = given == true and terms.truth
    or terms:rules(type(given) == "table" and given or { given })
  return jobs.of_terms(system.grammar, "ctl", terms, SHAPES[kind](terms, condition))
end

return jobs
