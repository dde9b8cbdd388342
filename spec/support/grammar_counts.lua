-- Counts a bare grammar's states step by step, as Groove would, on the matcher of one's choice.
local engine = require "bpmnlua.core.engine"

-- Returns { states, transitions, final_states, by_rule }, or nil beyond `limit` states.
-- visit(matcher, state, expansion), if given, sees each state.
return function(grammar, engine_name, limit, visit)
  grammar:build()
  local matcher = assert(engine.matcher(grammar, engine_name))
  local queue = { matcher:start() }
  local seen = { [queue[1]] = true }
  local counts = { states = 0, transitions = 0, final_states = 0, by_rule = {} }
  local function count(rule, events)
    counts.transitions = counts.transitions + events
    counts.by_rule[rule] = (counts.by_rule[rule] or 0) + events
  end
  for _, state in ipairs(queue) do
    if #queue > (limit or 1000) then return nil end
    local expansion = matcher:expand(state)
    local final = #expansion.steps == 0
    for _, step in ipairs(expansion.steps) do
      count(step.rule, step.events)
      if not seen[step.target] then queue[#queue + 1] = step.target end
      seen[step.target] = true
    end
    for _, rule in ipairs(expansion.holds) do
      count(rule, 1)
      final = final and grammar:rule_info(rule).condition
    end
    counts.states = counts.states + 1
    counts.final_states = counts.final_states + (final and 1 or 0)
    if visit then visit(matcher, state, expansion) end
  end
  return counts
end
