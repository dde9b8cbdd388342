-- Groove's meaning of a rule, straight from its definition and with no thought for speed. It runs
-- the sketches of random_grammar.lua on decoded states, as an oracle for the matchers.
local supertypes = require("spec.support.random_grammar").supertypes

local M = {}

local function push(list, item)
  list[#list + 1] = item
end

local function copy(map)
  local made = {}
  for key, value in pairs(map) do
    made[key] = value
  end
  return made
end

local function is_a(type, wanted)
  return type == wanted or (type ~= nil and is_a(supertypes[type], wanted))
end

-- In a graph a node is a table { id, type }, and an edge { from, label, to }; a flag leads to `true`.
local function name_of(image)
  return type(image) == "table" and "#" .. image.id or tostring(image)
end

local function edge_key(from, label, to)
  return from.id .. " " .. label .. " " .. name_of(to)
end

local function connect(graph, from, label, to)
  graph.edges[edge_key(from, label, to)] = { from, label, to }
end

function M.graph(state)
  local graph, made = { nodes = {}, edges = {} }, {}
  for id, node in ipairs(state.nodes) do
    made[node] = { id = id, type = node.type }
    push(graph.nodes, made[node])
  end
  for _, node in ipairs(state.nodes) do
    for _, map in ipairs { node.attributes, node.flags } do
      for label, value in pairs(map) do
        for _, one in ipairs(type(value) == "table" and value or { value }) do
          connect(graph, made[node], label, one)
        end
      end
    end
    for _, edge in ipairs(node.edges) do
      connect(graph, made[node], edge.label, made[edge.target])
    end
  end
  return graph
end

local function image_of(match, item)
  if type(item) == "table" then return match[item] end
  return item == nil or item
end

local operators = {
  add = function(a, b)
    return a + b
  end,
  mul = function(a, b)
    return a * b
  end,
  div = function(a, b)
    return b ~= 0 and a // b or nil
  end,
  mod = function(a, b)
    return a % b
  end,
  lt = function(a, b)
    return a < b
  end,
  le = function(a, b)
    return a <= b
  end,
  gt = function(a, b)
    return a > b
  end,
  neq = function(a, b)
    return a ~= b
  end,
}

local function edges_hold(graph, edges, match)
  for _, edge in ipairs(edges) do
    local from, to = match[edge.from], image_of(match, edge.to)
    if from and to then
      if edge.kind == "different" and from == to then return false end
      if edge.label and not graph.edges[edge_key(from, edge.label, to)] then return false end
    end
  end
  return true
end

local function candidates(run, node, match)
  local found, taken = {}, {}
  if node.sort then return node.sort == "int" and { 0, 1, 2 } or { "p1", "p2", "p3", "p4", "p5" } end
  for _, image in pairs(run.injective and match or {}) do
    taken[image] = true
  end
  for _, image in ipairs(run.graph.nodes) do
    if is_a(image.type, node.type) and not taken[image] then push(found, image) end
  end
  return found
end

local function extensions(run, nodes, edges, outer)
  local matches = { edges_hold(run.graph, edges, outer) and copy(outer) or nil }
  for _, node in ipairs(nodes) do
    local longer = {}
    for _, match in ipairs(matches) do
      for _, image in ipairs(candidates(run, node, match)) do
        match[node] = image
        if edges_hold(run.graph, edges, match) then push(longer, copy(match)) end
      end
    end
    matches = longer
  end
  return matches
end

local function with_role(items, ...)
  local found = {}
  for _, item in ipairs(items) do
    for _, role in ipairs { ... } do
      if item.role == role then push(found, item) end
    end
  end
  return found
end

-- In a sketch, the nodes of one negative condition are neighbours in the list, joined by `different`.
local function negative_conditions(level)
  local conditions, condition_of = {}, {}
  for _, edge in ipairs(with_role(level.edges, "forbid")) do
    if edge.kind == "different" then condition_of[edge.to] = edge.from end
  end
  for _, node in ipairs(with_role(level.nodes, "forbid")) do
    if not condition_of[node] then push(conditions, { nodes = {}, edges = {} }) end
    condition_of[node] = conditions[#conditions]
    push(condition_of[node].nodes, node)
  end
  for _, edge in ipairs(with_role(level.edges, "forbid")) do
    local condition = condition_of[edge.from] or condition_of[edge.to]
    if not condition then push(conditions, { nodes = {}, edges = {} }) end
    push((condition or conditions[#conditions]).edges, edge)
  end
  return conditions
end

local function passes(run, level, match)
  for _, operation in ipairs(level.operations) do
    local value = operators[operation.name](
      image_of(match, operation.operands[1]),
      image_of(match, operation.operands[2])
    )
    if not value then return false end
    if operation.result then match[operation.result] = value end
  end
  for _, condition in ipairs(negative_conditions(level)) do
    if #extensions(run, condition.nodes, condition.edges, match) > 0 then return false end
  end
  return true
end

-- A `forall_some` without a match filters the matches of the level above it.
local function matches_of(run, level, outer)
  local found = {}
  local nodes, edges =
    with_role(level.nodes, "context", "delete"), with_role(level.edges, "context", "delete")
  for _, match in ipairs(extensions(run, nodes, edges, outer)) do
    local counts = passes(run, level, match)
    for _, child in ipairs(level.children) do
      counts = counts and (child.quantifier ~= "forall_some" or #matches_of(run, child, match) > 0)
    end
    if counts then push(found, match) end
  end
  return found
end

local function acts_itself(level)
  return #with_role(level.nodes, "add", "delete") + #with_role(level.edges, "add", "delete") > 0
end

local function changes(level)
  if acts_itself(level) then return true end
  for _, child in ipairs(level.children) do
    if changes(child) then return true end
  end
  return false
end

-- The nodes at and below the level that make its anchor, once those matched further down are left out.
local function anchored(level, found)
  for _, node in ipairs(with_role(level.nodes, "delete")) do
    push(found, node)
  end
  for _, edge in ipairs(with_role(level.edges, "add", "delete")) do
    local to = type(edge.to) == "table" and edge.to or edge.from
    if edge.role == "add" or (edge.from.role ~= "delete" and to.role ~= "delete") then
      push(found, edge.from)
      push(found, to)
    end
  end
  for _, child in ipairs(level.children) do
    anchored(child, found)
  end
  return found
end

-- An alternative is a list of acts { level, match, key, parent }.
local function product(left, right)
  local all = {}
  for _, one in ipairs(left) do
    for _, other in ipairs(right) do
      push(all, table.move(other, 1, #other, #one + 1, copy(one)))
      if #all > 3000 then error(M, 0) end
    end
  end
  return all
end

local function new_act(level, match, parent)
  local words = { tostring(level) }
  for _, node in ipairs(anchored(level, {})) do
    push(words, name_of(match[node]))
  end
  return { level = level, match = match, parent = parent, key = table.concat(words, " ") }
end

local function alternatives(run, level, parent)
  local universal = level.quantifier:find "forall"
  local all, matches = { universal and {} or nil }, matches_of(run, level, parent and parent.match or {})
  if #matches == 0 then
    return { (level.quantifier == "forall" or level.quantifier == "optional") and {} or nil }
  end
  for _, match in ipairs(matches) do
    local act = new_act(level, match, parent)
    local below = { (not universal or #level.children == 0) and {} or nil }
    for _, child in ipairs(level.children) do
      local found = alternatives(run, child, act)
      below = universal and table.move(found, 1, #found, #below + 1, below) or product(below, found)
    end
    local own = product({ { act } }, below)
    all = universal and product(all, own) or table.move(own, 1, #own, #all + 1, all)
  end
  return #all > 0 and not changes(level) and { {} } or all
end

-- Whether the level, or one below, touches a node that is erased or created above it.
local function shares_change(level, act)
  for _, edge in ipairs(level.edges) do
    for _, node in ipairs { edge.from, type(edge.to) == "table" and edge.to or nil } do
      local above = act.parent
      while above and (node.role == "add" or node.role == "delete") do
        for _, outer in ipairs(above.level.nodes) do
          if outer == node then return true end
        end
        above = above.parent
      end
    end
  end
  for _, child in ipairs(level.children) do
    if shares_change(child, act) then return true end
  end
  return false
end

local function event_key(acts)
  local keys = {}
  for _, act in ipairs(acts) do
    if not act.parent or acts_itself(act.level) or shares_change(act.level, act) then push(keys, act.key) end
  end
  table.sort(keys)
  return table.concat(keys, ";")
end

local function create(graph, acts, merged)
  local images = {}
  for _, act in ipairs(acts) do
    local match = setmetatable(copy(act.match), { __index = images[act.parent] })
    images[act] = match
    for _, node in ipairs(with_role(act.level.nodes, "add")) do
      match[node] = { id = #graph.nodes + 1, type = node.type }
      push(graph.nodes, match[node])
    end
    for _, edge in ipairs(with_role(act.level.edges, "add")) do
      if edge.label then connect(graph, match[edge.from], edge.label, image_of(match, edge.to)) end
      if not edge.label then push(merged, { match[edge.from], match[edge.to] }) end
    end
  end
end

-- `fate` maps a node to the one that it was merged into, or to false if it is erased.
local function settle(graph, fate)
  local function survivor(image)
    if fate[image] == nil then return image end
    return fate[image] and survivor(fate[image])
  end
  local result = { nodes = {}, edges = {} }
  for _, node in ipairs(graph.nodes) do
    if survivor(node) == node then push(result.nodes, node) end
  end
  for _, edge in pairs(graph.edges) do
    local from, to = survivor(edge[1]), survivor(edge[3])
    if from and to then connect(result, from, edge[2], to) end
  end
  return result
end

local function apply(host, acts)
  local graph, merged, fate = { nodes = copy(host.nodes), edges = copy(host.edges) }, {}, {}
  local function leader(node)
    return fate[node] and leader(fate[node]) or node
  end
  for _, act in ipairs(acts) do
    for _, edge in ipairs(with_role(act.level.edges, "delete")) do
      graph.edges[edge_key(act.match[edge.from], edge.label, image_of(act.match, edge.to))] = nil
    end
  end
  create(graph, acts, merged)
  for _, pair in ipairs(merged) do
    local one, other = leader(pair[1]), leader(pair[2])
    if one ~= other then fate[one] = other end
  end
  for _, act in ipairs(acts) do
    for _, node in ipairs(with_role(act.level.nodes, "delete")) do
      fate[leader(act.match[node])] = false
    end
  end
  return settle(graph, fate)
end

-- The results of the rule's distinct events; `true` if it applies and changes nothing; or nil
-- if it has too many alternatives for the oracle.
function M.results(sketch, rule, graph)
  local ok, results = pcall(function()
    local found, seen = {}, {}
    for _, acts in ipairs(alternatives({ graph = graph, injective = sketch.injective }, rule.top)) do
      if #acts == 0 then return true end
      local key = event_key(acts)
      if not seen[key] then push(found, apply(graph, acts)) end
      seen[key] = true
    end
    return found
  end)
  if not ok and results ~= M then error(results, 0) end
  return ok and results or nil
end

local numbers, count = {}, 0

local function intern(words)
  table.sort(words)
  local text = table.concat(words, ",")
  count = count + 1
  numbers[text] = numbers[text] or count
  return numbers[text]
end

-- A number that is equal for isomorphic graphs, and almost never for others.
function M.fingerprint(graph)
  local colours, last = {}, {}
  for _ = 1, 3 do
    local words = {}
    for _, node in ipairs(graph.nodes) do
      words[node] = { node.type }
    end
    for _, edge in pairs(graph.edges) do
      local from, label, to = table.unpack(edge)
      push(words[from], label .. ">" .. tostring(words[to] and (colours[to] or "") or to))
      if words[to] then push(words[to], label .. "<" .. (from == to and "self" or colours[from] or "")) end
    end
    for index, node in ipairs(graph.nodes) do
      colours[node] = intern(words[node])
      last[index] = colours[node]
    end
  end
  return intern(last)
end

return M
