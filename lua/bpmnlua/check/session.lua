-- Internal. The searches of one call, which share its limits.
local errors = require "bpmnlua.errors"
local os = require "bpmnlua.core.os"

-- Behind a cut the space may be endless, so a check gives up this many states after its first one.
local PATIENCE = { reduced = 10000, full = 250000 }

---How a search ended: the space's counts, and these.
---@class bpmnlua.Ending
---@field states integer
---@field transitions integer
---@field final_states integer
---@field cut_states integer
---@field met_cut? boolean in a state of its own, or ahead of it
---@field cuts string[]
---@field complete boolean
---@field reduced boolean
---@field gave_up? boolean after a cut
---@field stopped? string nothing if it ran to its end, or was not asked to

---@class bpmnlua.Session
---@field limits bpmnlua.Limits
---@field matcher? table nothing if memory ran out
---@field deadline? number
---@field interrupted? boolean
local Session = {}
Session.__index = Session

---Calls a function, and returns nothing if memory runs out in it.
---@param action function
---@param ... any
---@return any ...
function Session.attempt(action, ...)
  local results = table.pack(pcall(action, ...))
  if results[1] then return table.unpack(results, 2, results.n) end
  local cause = results[2]
  if cause ~= "not enough memory" and not (errors.is(cause) and cause.kind == "memory") then
    error(cause, 0)
  end
end

---@param stopped string
---@return bpmnlua.Ending
local function never_begun(stopped)
  local ending = { states = 0, transitions = 0, final_states = 0, cut_states = 0, cuts = {} }
  ending.complete, ending.reduced, ending.stopped = false, false, stopped
  return ending
end

---@return string? stopped why no further search may begin
function Session:obstacle()
  if self.interrupted or os.interrupted() then return "interrupted" end
  if self.deadline and os.now() >= self.deadline then return "timeout" end
  return not self.matcher and "max-memory" or nil
end

---@param options table for the engine; its `max_states` can only lower the user's
---@return table? space
---@return bpmnlua.Ending? ending if there is none
function Session:open(options)
  local limits, obstacle = self.limits, self:obstacle()
  if obstacle then return nil, never_begun(obstacle) end
  if limits.max_states then
    options.max_states = math.min(options.max_states or math.huge, limits.max_states)
  end
  options.max_memory = limits.max_memory or require("bpmnlua.limits").default_memory()
  options.timeout = self.deadline and math.max(self.deadline - os.now(), 1e-6)
  options.threads, options.progress = limits.threads, limits.progress
  local space = Session.attempt(self.matcher.space, self.matcher, options)
  return space, not space and never_begun "max-memory" or nil
end

---@param space table
---@return bpmnlua.Ending
function Session:ending(space)
  local ending, status, reduced = space:counts(), space:status()
  local finished = status == "exhausted" or (not reduced and ending.expanded == ending.states)
  ending.reduced, ending.complete = reduced, finished and ending.cut_states == 0
  ending.cuts = ending.cut_states > 0 and space:applied(true) or {}
  ending.met_cut = ending.cut_states > 0 or status == "gave-up"
  if finished then
    ending.stopped = ending.cut_states > 0 and "cut" or nil
  elseif status == "gave-up" then
    ending.stopped, ending.gave_up = "cut", true
  elseif status ~= "paused" then
    ending.stopped = status
  end
  self.interrupted = self.interrupted or status == "interrupted"
  return ending
end

---@param space table
---@param list bpmnlua.Job[]
---@return table[] outcomes
function Session:judge(space, list)
  local goals = {}
  for index, job in ipairs(list) do
    goals[index] = job.goal
  end
  if list[1].slow then return require "bpmnlua.check.predicates"(self, space, goals) end
  return space:decide(goals, true)
end

---The most states for a search that is only a second try.
---@param reduce? string
---@return integer
function Session:second_try_states(reduce)
  return self.limits.max_states or reduce and PATIENCE.reduced or PATIENCE.full
end

---Opens a space for a check: a reduced one if the options ask for it and the grammar allows.
---@param options table
---@return table? space
---@return bpmnlua.Ending? ending if there is none
function Session:open_for_check(options)
  local full_patience = not self.limits.max_states and PATIENCE.full or nil
  options.arcs, options.states_after_cut = true, options.reduce and PATIENCE.reduced or full_patience
  local space, ending = self:open(options)
  if not (space and options.reduce) or select(2, space:status()) then return space, ending end
  space:close()
  return self:open_for_check {}
end

---Decides jobs in one search, and gives each its outcome and the search's ending.
---@param list bpmnlua.Job[]
---@param options table
---@param if_unreduced? bpmnlua.Job[] further jobs to take along if no reduction is in force
---@return bpmnlua.Ending
function Session:decide(list, options, if_unreduced)
  local opened, ending = self:open_for_check(options)
  local space <close> = opened
  if space and if_unreduced and not select(2, space:status()) then
    list = table.move(if_unreduced, 1, #if_unreduced, #list + 1, table.move(list, 1, #list, 1, {}))
  end
  local outcomes = space and Session.attempt(self.judge, self, space, list)
  ending = ending or self:ending(space)
  for index, job in ipairs(list) do
    job.outcome = outcomes and outcomes[index] or { verdict = "unknown", obstacle = space and "max-memory" }
    job.ending = ending
    if job.goal.kind == "each_fires" and job.outcome.verdict == "violated" then
      job.outcome.applied = space:applied()
    end
  end
  return ending
end

---@param limits bpmnlua.Limits
---@return bpmnlua.Session
function Session.new(limits)
  return setmetatable({ limits = limits, deadline = limits.timeout and os.now() + limits.timeout }, Session)
end

return Session
