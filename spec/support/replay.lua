-- replay(system, property_result): asserts that its trace, with its loop, is a run of the system's rules.
-- It takes single steps with a general matcher of its own, so it shares nothing with the search.
-- Returns the decoded last state, and a list of the conditions that hold there.
local check = require "bpmnlua.check"
local engine = require "bpmnlua.core.engine"

local function sorted_words(map)
  local words = {}
  for key, value in pairs(map) do
    words[#words + 1] = ("%s=%s"):format(key, type(value) == "table" and #value or tostring(value))
  end
  table.sort(words)
  return table.concat(words, ",")
end

-- Equal for isomorphic graphs: each node is worded with all that lies within a few edges of it.
local function signature(state)
  local words = {}
  for _ = 1, 4 do
    local deeper = {}
    for _, node in ipairs(state.nodes) do
      local edges = {}
      for index, edge in ipairs(node.edges) do
        edges[index] = edge.label .. ">" .. (words[edge.target] or "")
      end
      table.sort(edges)
      local own = { node.type or "", sorted_words(node.attributes), sorted_words(node.flags) }
      deeper[node] = ("(%s %s)"):format(table.concat(own, " "), table.concat(edges, " "))
    end
    words = deeper
  end
  local all = {}
  for index, node in ipairs(state.nodes) do
    all[index] = words[node]
  end
  table.sort(all)
  return table.concat(all)
end

-- A rule may have several targets, so a position is a state together with the one in which its loop began.
local function advance(matcher, positions, rule, wanted)
  local following, seen = {}, {}
  for _, position in ipairs(positions) do
    for _, step in ipairs(matcher:expand(position.state).steps) do
      local key = ("%d %d"):format(step.target, position.entry or 0)
      if step.rule == rule and not seen[key] then
        seen[key] = true
        if not wanted or signature(matcher:decode(step.target)) == wanted then
          following[#following + 1] = { state = step.target, entry = position.entry }
        end
      end
    end
  end
  return following
end

return function(system, result)
  local matcher <close> = assert(engine.matcher(system.grammar, "general"))
  local run, positions = check.run_of(result), { { state = matcher:start() } }
  assert(not result.loop_from or result.loop_from < #result.trace, "the loop has no step")
  for index, step in ipairs(result.trace) do
    for _, position in ipairs(result.loop_from == index - 1 and positions or {}) do
      position.entry = position.state
    end
    positions =
      advance(matcher, positions, step.rule, run and signature(run.matcher:decode(run.states[index + 1])))
    assert(positions[1], ("step %d, %s, cannot be taken"):format(index, step.rule))
  end
  for _, position in ipairs(positions) do
    if not result.loop_from or position.entry == position.state then
      return matcher:decode(position.state), matcher:expand(position.state).holds
    end
  end
  error "the loop does not return to where it began"
end
