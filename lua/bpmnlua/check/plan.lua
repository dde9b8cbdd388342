-- Internal. Shares jobs out among searches. A language's general properties have one of their own, and
-- a formula never spoils the reduction for one that asks less.

---@param job bpmnlua.Job
---@param reduce boolean
---@return string name of its search
---@return integer rank cheaper searches run first
local function search_for(job, reduce)
  if job.slow then return "slow", 5 end
  if not (reduce and job.reduce) then return "full", 4 end
  if not job.formula then return "general", 1 end
  if job.reduce == "reachability" then return "reachability", 2 end
  return "linear " .. table.concat(job.observed, " "), 3
end

---@param list bpmnlua.Job[]
---@param reduce boolean
---@return { rank: integer, [integer]: bpmnlua.Job }[]
local function share_out(list, reduce)
  local searches, named = {}, {}
  for _, job in ipairs(list) do
    local name, rank = search_for(job, reduce)
    if not named[name] then
      named[name] = { rank = rank, order = #searches, reduced = rank < 4 }
      searches[#searches + 1] = named[name]
    end
    table.insert(named[name], job)
  end
  table.sort(searches, function(a, b)
    return a.rank < b.rank or a.rank == b.rank and a.order < b.order
  end)
  return searches
end

---@param search bpmnlua.Job[]
---@return table options
local function reduction_for(search)
  local options = { reduce = "reachability", watched = {}, observed = {} }
  for _, job in ipairs(search) do
    if job.reduce == "linear" then options.reduce = "linear" end
    for _, key in ipairs { "watched", "observed" } do
      table.move(job[key] or {}, 1, #(job[key] or {}), #options[key] + 1, options[key])
    end
  end
  return options
end

---@param searches bpmnlua.Job[][]
---@param after integer
---@return bpmnlua.Job[]
local function later_jobs(searches, after)
  local list = {}
  for index = after + 1, #searches do
    if not searches[index][1].slow then table.move(searches[index], 1, #searches[index], #list + 1, list) end
  end
  return list
end

---@param job bpmnlua.Job
---@return boolean
local function was_cut_short(job)
  return job.outcome.verdict == "unknown" and job.ending.reduced and job.ending.met_cut
end

---A job takes the outcome of a further search if that decides it.
---@param session bpmnlua.Session
---@param list bpmnlua.Job[]
---@param options table
local function try_again(session, list, options)
  local again = {}
  for index, job in ipairs(list) do
    again[index] = { goal = job.goal }
  end
  options.max_states = session:second_try_states(options.reduce)
  local ending = session:decide(again, options)
  for index, job in ipairs(list) do
    if again[index].outcome.verdict ~= "unknown" then
      job.outcome, job.ending = again[index].outcome, ending
    elseif ending.stopped == "timeout" or ending.stopped == "interrupted" then
      job.stopped_later = ending.stopped
    end
  end
end

---A search that has less to watch, or heads for one condition, may never meet the cuts. And the order
---in which a reduced search takes steps can run into a cut that a full one gets round.
---@param session bpmnlua.Session
---@param list bpmnlua.Job[]
local function get_round_cuts(session, list)
  local left = {}
  for _, job in ipairs(list) do
    if job.target and was_cut_short(job) then
      try_again(session, { job }, { reduce = "target", watched = job.watched })
    end
    if #list > 1 and was_cut_short(job) then try_again(session, { job }, reduction_for { job }) end
    left[#left + 1] = was_cut_short(job) and job or nil
  end
  if left[1] then try_again(session, left, {}) end
end

---Gives each job its outcome.
---@param session bpmnlua.Session
---@param list bpmnlua.Job[]
return function(session, list)
  local searches = share_out(list, session.limits.reduce ~= false)
  for index, search in ipairs(searches) do
    if not search[1].outcome then
      session:decide(search, search.reduced and reduction_for(search) or {}, later_jobs(searches, index))
    end
  end
  get_round_cuts(session, list)
end
