-- Internal. The slow path: between rounds of the search, a pass of its own decodes each new state and
-- asks the Lua functions about it. The engine gets their answers as tables.

local FIRST_ROUND = 256

---@param goals table[]
---@return { predicate: function, truth: string }[]
local function predicate_terms(goals)
  local found = {}
  for _, goal in ipairs(goals) do
    for _, term in ipairs(goal.terms) do
      if term.predicate then
        term.truth, found[#found + 1] = "", term
      end
    end
  end
  return found
end

---Stops early once time is up. The engine takes the states that are left as unknown.
---@param session bpmnlua.Session
---@param space table
---@param terms { predicate: function, truth: string }[]
local function label_new_states(session, space, terms)
  local predicates, answers = {}, {}
  for _, term in ipairs(terms) do
    if not answers[term.predicate] then table.insert(predicates, term.predicate) end
    answers[term.predicate] = {}
  end
  for number = #terms[1].truth, space:counts().states - 1 do
    if session:obstacle() then break end
    local state = space:decode(number)
    for _, predicate in ipairs(predicates) do
      table.insert(answers[predicate], predicate(state) and "\1" or "\0")
    end
  end
  for _, term in ipairs(terms) do
    term.truth = term.truth .. table.concat(answers[term.predicate])
  end
end

---@param session bpmnlua.Session
---@param space table
---@param goals table[]
---@return table[] outcomes
return function(session, space, goals)
  local terms = predicate_terms(goals)
  while true do
    local status = space:grow(math.max(FIRST_ROUND, space:counts().expanded))
    label_new_states(session, space, terms)
    local outcomes, obstacle, undecided = space:decide(goals, false), session:obstacle(), false
    for _, outcome in ipairs(outcomes) do
      if outcome.verdict == "unknown" then
        undecided, outcome.obstacle = true, outcome.obstacle or obstacle
      end
    end
    if not undecided or obstacle or status ~= "paused" then return outcomes end
  end
end
