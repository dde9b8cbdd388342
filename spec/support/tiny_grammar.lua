-- One-line graphs and rules, for specs of what rules mean.
--
--   "a:A b:B a-e>b a.hot a.n=3"     nodes, an edge, a flag and an attribute; `:A` has no name, `a:` no type
--   "-a:A  +a-e>b  !a.hot"          deleted, added, forbidden; an edge takes the role of such a node
--   "a=b  a~b  a>>b"                same, different, merge
--   "forall{ ... exists{ ... } }"   levels: forall, forall_some, exists, optional
local builder = require "bpmnlua.builder"
local engine = require "bpmnlua.core.engine"

local M = {}

local ROLES = { [""] = "context", ["-"] = "delete", ["+"] = "add", ["!"] = "forbid" }
local RELATIONS = { ["="] = "same", ["~"] = "different", [">>"] = "merge" }

local function add_element(site, word, nodes, roles)
  local sign, text = word:match "^([-+!]?)(.*)$"
  local function verb(noun, from, to)
    return site[ROLES[sign ~= "" and sign or roles[from] or roles[to] or ""] .. "_" .. noun]
  end
  local name, type = text:match "^(%w*):(%w*)$"
  if name then
    roles[name] = sign ~= "" and sign or nil
    nodes[name] = verb "node"(site, type ~= "" and type or nil)
    return
  end
  local from, label, to = text:match "^(%w+)%-(%w+)>(%w+)$"
  if from then return verb("edge", from, to)(site, nodes[from], label, nodes[to]) end
  from, label, to = text:match "^(%w+)%.(%w+)=?(%w*)$"
  if to == "" then return verb("flag", from)(site, nodes[from], label) end
  if from then return verb("edge", from)(site, nodes[from], label, math.tointeger(tonumber(to)) or to) end
  from, label, to = text:match "^(%w+)(%p+)(%w+)$"
  site[RELATIONS[label]](site, nodes[from], nodes[to])
end

-- Adds to a rule or a start graph, and returns the nodes by name.
function M.fill(site, text)
  local nodes, roles, sites = {}, {}, { site }
  for word in text:gmatch "%S+" do
    local quantifier = word:match "^(.+){$"
    if quantifier then
      sites[#sites + 1] = sites[#sites][quantifier](sites[#sites])
    elseif word == "}" then
      sites[#sites] = nil
    else
      add_element(sites[#sites], word, nodes, roles)
    end
  end
  return nodes
end

-- A rule is its text, or { text, rule options }. They are named r1, r2 and so on.
function M.grammar(start, rules, options)
  local grammar = builder.grammar(options or {})
  M.fill(grammar:start(), start)
  for number, rule in ipairs(rules) do
    rule = type(rule) == "table" and rule or { rule }
    M.fill(grammar:rule("r" .. number, rule[2]), rule[1])
  end
  grammar:build()
  return grammar
end

-- A state as the sorted list of its nodes, each with what leaves it: "A(e>B hot n=3) B".
function M.show(state)
  local texts = {}
  for _, node in ipairs(state.nodes) do
    local parts = {}
    for name, value in pairs(node.attributes) do
      parts[#parts + 1] = name .. "=" .. tostring(value)
    end
    for name in pairs(node.flags) do
      parts[#parts + 1] = name
    end
    for _, edge in ipairs(node.edges) do
      parts[#parts + 1] = edge.label .. ">" .. (edge.target == node and "self" or edge.target.type)
    end
    table.sort(parts)
    texts[#texts + 1] = node.type .. (#parts > 0 and "(" .. table.concat(parts, " ") .. ")" or "")
  end
  table.sort(texts)
  return table.concat(texts, " ")
end

-- The transitions of the start state on the general matcher: how many events lead to each result.
-- A rule that applies and changes nothing is there by its name.
function M.outcome(grammar)
  grammar:build()
  local matcher = assert(engine.matcher(grammar, "general"))
  local expansion, outcome = matcher:expand(matcher:start()), {}
  for _, step in ipairs(expansion.steps) do
    local result = M.show(matcher:decode(step.target))
    outcome[result] = (outcome[result] or 0) + step.events
  end
  for _, rule in ipairs(expansion.holds) do
    outcome[rule] = (outcome[rule] or 0) + 1
  end
  return outcome
end

return M
