-- Seeded random grammars, first as plain data and then built.
--
--   sketch    = { injective, start = level, rules = { { name, priority, top = level } } }
--   level     = { quantifier, nodes, edges, operations, children }
--   node      = { role, type } or, for a variable, { role, sort }
--   edge      = { role, kind = "edge"|"flag"|"different"|"merge", from, label, to = node or constant }
--   operation = { name, operands = nodes or constants, result = node? }     (no result: a test)
--
-- Most rules move leaves to later positions or burn fuel, so most state spaces are finite and small.
local builder = require "bpmnlua.builder"

local M = {}

M.supertypes = { Box = "Thing", Crate = "Box", Leaf = "Thing", Red = "Leaf", Blue = "Leaf", Fuel = "Thing" }
local POSITIONS = 5

local Dice = {}
Dice.__index = Dice

function Dice:roll(low, high)
  self.state = self.state * 6364136223846793005 + 1442695040888963407
  return low + (self.state >> 33) % (high - low + 1)
end

function Dice:chance(percent)
  return self:roll(1, 100) <= percent
end

function Dice:pick(list)
  return list[self:roll(1, #list)]
end

local function push(list, item)
  list[#list + 1] = item
  return item
end

local function new_level(quantifier)
  return { quantifier = quantifier, nodes = {}, edges = {}, operations = {}, children = {} }
end

local function link(level, role, from, label, to)
  for _, node in ipairs { from, to } do
    if role == "context" and type(node) == "table" and not node.sort then role = node.role end
  end
  push(
    level.edges,
    { role = role, kind = to ~= nil and "edge" or "flag", from = from, label = label, to = to }
  )
end

local function add_node(level, role, type, parent)
  local node = push(level.nodes, { role = role, type = type })
  if parent then link(level, role, parent, "has", node) end
  return node
end

local function leaf_type(dice, role)
  if dice:chance(75) then return "Red" end
  return role ~= "add" and dice:chance(60) and "Leaf" or "Blue"
end

local function add_leaf(dice, level, role, parent, position)
  local leaf = add_node(level, role, leaf_type(dice, role), parent)
  if position then
    link(level, role, leaf, "at", type(position) == "table" and position or "p" .. position)
  end
  return leaf
end

local function match_box(dice, level, role, parent)
  local box = add_node(level, role, dice:chance(85) and "Box" or "Crate", parent)
  if dice:chance(50) then link(level, role, box, "kind", dice:roll(1, 2)) end
  if dice:chance(8) then link(level, role, box, "hot") end
  return box
end

local function create_box(dice, level, parent, leaves)
  local box = add_node(level, "add", dice:chance(70) and "Box" or "Crate", parent)
  link(level, "add", box, "kind", dice:roll(1, 2))
  link(level, "add", box, "n", dice:roll(0, 1))
  if dice:chance(25) then link(level, "add", box, "hot") end
  for _ = 1, leaves do
    add_leaf(dice, level, "add", box, dice:roll(1, 3))
  end
  return box
end

local function forbid_leaves(dice, level, box)
  local position = dice:chance(75) and dice:roll(1, POSITIONS) or nil
  local first = add_leaf(dice, level, "forbid", box, position)
  if not position or dice:chance(60) then return end
  local second = add_node(level, "forbid", first.type, box)
  link(level, "forbid", second, "at", "p" .. position)
  push(level.edges, { role = "forbid", kind = "different", from = first, to = second })
end

-- Takes leaves of a box, or parentless ones, and mostly puts later ones.
local function move_leaves(dice, level, box)
  local function owner()
    return dice:chance(88) and box or nil
  end
  local from = dice:roll(1, POSITIONS - 1)
  add_leaf(dice, level, "delete", owner(), from)
  if dice:chance(20) then add_leaf(dice, level, "delete", owner(), dice:roll(from, from + 1)) end
  if dice:chance(15) then add_leaf(dice, level, "context", owner(), dice:roll(1, POSITIONS)) end
  if dice:chance(20) then forbid_leaves(dice, level, owner()) end
  local count = dice:pick { 0, 1, 1, 1, 1, 2 }
  local earliest = count == 1 and dice:chance(20) and 1 or from + 1
  for _ = 1, count do
    add_leaf(dice, level, "add", owner(), dice:roll(earliest, math.min(from + 2, POSITIONS)))
  end
end

local function compute(level, name, ...)
  local result = { role = "context", sort = "int" }
  push(level.operations, { name = name, operands = { ... }, result = result })
  return result
end

local function count_up(dice, level, box)
  local old = push(level.nodes, { role = "context", sort = "int" })
  local changes = dice:chance(70)
  link(level, changes and "delete" or "context", box, "n", old)
  if dice:chance(50) then
    push(
      level.operations,
      { name = dice:pick { "lt", "le", "gt", "neq" }, operands = { old, dice:roll(0, 2) } }
    )
  end
  if not changes then return end
  local stepped = compute(level, dice:pick { "add", "add", "mul", "div" }, dice:roll(1, 2), old)
  link(level, "add", box, "n", compute(level, "mod", stepped, 3))
end

local function toggle(dice, level, box)
  if dice:chance(50) then return link(level, "delete", box, "hot") end
  if dice:chance(70) then link(level, "forbid", box, "hot") end
  link(level, "add", box, "hot")
end

local function equal_leaves(dice, level, box, role)
  local position = push(level.nodes, { role = "context", sort = "string" })
  local first = add_leaf(dice, level, "context", box, position)
  local second = add_leaf(dice, level, role, box, position)
  if dice:chance(70) then
    push(level.edges, { role = "context", kind = "different", from = first, to = second })
  end
end

local function fill_level(dice, level, box, depth)
  local shape = dice:roll(1, 10)
  if shape <= 3 then
    add_leaf(
      dice,
      level,
      dice:pick { "delete", "delete", "context" },
      box,
      dice:chance(50) and dice:roll(1, 4) or nil
    )
  elseif shape <= 4 and not (box and box.role == "delete") then
    move_leaves(dice, level, box)
  else
    box = match_box(dice, level, dice:chance(25) and "delete" or "context", dice:chance(60) and box or nil)
    if dice:chance(25) then forbid_leaves(dice, level, box) end
    if box.role == "context" and dice:chance(50) then
      dice:pick { toggle, count_up, move_leaves }(dice, level, box)
    end
  end
  for _ = 1, depth < 3 and dice:pick { 0, 0, 0, 1, 1, 2 } or 0 do
    local quantifier = dice:pick { "forall", "forall", "forall_some", "exists", "exists", "optional" }
    fill_level(dice, push(level.children, new_level(quantifier)), box, depth + 1)
  end
end

local shapes = {}

function shapes.counter(dice, top)
  move_leaves(dice, top, dice:chance(85) and match_box(dice, top, "context") or nil)
end

function shapes.condition(dice, top)
  local box = match_box(dice, top, "context")
  if dice:chance(35) then return equal_leaves(dice, top, box, "context") end
  if dice:chance(70) then add_leaf(dice, top, "context", box, dice:roll(1, POSITIONS)) end
  if dice:chance(50) then forbid_leaves(dice, top, box) end
end

function shapes.attribute(dice, top)
  local box = match_box(dice, top, "context")
  dice:pick { count_up, count_up, toggle }(dice, top, box)
  if dice:chance(60) then move_leaves(dice, top, box) end
end

function shapes.pair(dice, top)
  equal_leaves(dice, top, match_box(dice, top, "context"), "delete")
end

function shapes.spawn(dice, top)
  add_node(top, "delete", "Fuel")
  create_box(dice, top, dice:chance(60) and match_box(dice, top, "context") or nil, dice:roll(0, 2))
end

function shapes.finish(dice, top)
  local parent = dice:chance(50) and match_box(dice, top, "context") or nil
  local box = match_box(dice, top, "delete", parent)
  if dice:chance(60) then add_leaf(dice, top, "forbid", box) end
  if dice:chance(40) then add_node(top, "forbid", "Box", box) end
  if dice:chance(60) then add_leaf(dice, top, "add", parent, dice:roll(3, POSITIONS)) end
end

function shapes.interrupt(dice, top)
  local parent = match_box(dice, top, "context")
  add_leaf(dice, top, "delete", parent, dice:roll(1, 4))
  local box = match_box(dice, top, "delete", dice:chance(70) and parent or nil)
  add_node(push(top.children, new_level "forall"), "delete", "Leaf", box)
  local inner = push(top.children, new_level "forall")
  local child = add_node(inner, "delete", "Box", box)
  add_node(push(inner.children, new_level "forall"), "delete", "Leaf", child)
end

function shapes.quantified(dice, top)
  local box = dice:chance(70) and match_box(dice, top, "context") or nil
  if dice:chance(50) then
    add_node(top, "delete", "Fuel")
  else
    add_leaf(dice, top, "delete", box, dice:roll(1, 3))
  end
  for _ = 1, dice:pick { 1, 1, 2 } do
    local quantifier = dice:pick { "forall", "forall", "forall_some", "exists", "optional" }
    fill_level(dice, push(top.children, new_level(quantifier)), box, 1)
  end
end

-- Adds edges and merges between any nodes in reach, which leaves forests behind.
local function tangle(dice, level, outer)
  local reach = table.move(outer, 1, #outer, 1, {})
  for _, node in ipairs(level.nodes) do
    if not node.sort and node.role ~= "forbid" then push(reach, node) end
  end
  for _ = 1, #reach > 0 and dice:pick { 0, 1, 1, 2 } or 0 do
    local from, to = dice:pick(reach), dice:pick(reach)
    local role = dice:pick { "add", "add", "delete", "context", "forbid" }
    if from.role == "add" or to.role == "add" then role = "add" end
    local clash = role == "add" and (from.role == "delete" or to.role == "delete")
    if not clash then link(level, role, from, "sees", to) end
  end
  if dice:chance(15) then
    local from, to = add_node(level, "context", "Red"), add_node(level, "context", "Red")
    link(level, "context", from, "at", "p" .. dice:roll(1, 3))
    link(level, "context", to, "at", "p" .. dice:roll(1, 3))
    push(level.edges, { role = "add", kind = "merge", from = from, to = to })
  end
  for _, child in ipairs(level.children) do
    tangle(dice, child, reach)
  end
end

local function sketch_start(dice)
  local start = new_level()
  for _ = 1, dice:roll(1, 2) do
    local seed, leaves = dice:roll(1, 1 << 30), dice:roll(1, 3)
    for _ = 1, dice:pick { 1, 1, 2 } do -- equal seeds make symmetric siblings
      local own = setmetatable({ state = seed }, Dice)
      local box = create_box(own, start, nil, leaves)
      if own:chance(45) then create_box(own, start, box, own:roll(0, 2)) end
    end
  end
  for _ = 1, dice:roll(0, 2) do
    add_leaf(dice, start, "add", nil, dice:roll(1, 3))
  end
  for _ = 1, dice:roll(1, 2) do
    add_node(start, "add", "Fuel")
  end
  return start
end

local MIX = { "condition", "attribute", "pair", "spawn", "finish", "interrupt", "quantified", "quantified" }

-- options: `counters` is the percentage of plain counter rules (55), `priorities = false` leaves
-- those out, and `tangled = true` makes general graphs.
function M.sketch(seed, options)
  options = options or {}
  local dice = setmetatable({ state = seed * 0x9E3779B97F4A7C15 }, Dice)
  local sketch = { injective = dice:chance(50), start = sketch_start(dice), rules = {} }
  local prioritised = dice:chance(20) and options.priorities ~= false
  for number = 1, dice:roll(4, 9) do
    local shape = dice:chance(options.counters or 55) and "counter" or dice:pick(MIX)
    local top = new_level "exists"
    shapes[shape](dice, top)
    if options.tangled then tangle(dice, top, {}) end
    push(
      sketch.rules,
      { name = shape .. number, priority = prioritised and dice:pick { 0, 0, 1, 2 } or 0, top = top }
    )
  end
  for _ = 1, options.tangled and 3 or 0 do
    local nodes = sketch.start.nodes
    link(sketch.start, "add", dice:pick(nodes), "sees", dice:pick(nodes))
  end
  return sketch
end

local function build_level(site, level, made, fixed_role)
  local function image(item)
    return made[item] or item
  end
  for _, node in ipairs(level.nodes) do
    made[node] = node.sort and site:variable(node.sort)
      or site[(fixed_role or node.role) .. "_node"](site, node.type)
  end
  for _, operation in ipairs(level.operations) do
    local verb = operation.result and site.compute or site.test
    local result = verb(site, operation.name, image(operation.operands[1]), image(operation.operands[2]))
    if operation.result then made[operation.result] = result end
  end
  for _, edge in ipairs(level.edges) do
    if edge.label then
      site[(fixed_role or edge.role) .. "_" .. edge.kind](site, made[edge.from], edge.label, image(edge.to))
    else
      site[edge.kind](site, made[edge.from], made[edge.to])
    end
  end
  for _, child in ipairs(level.children) do
    build_level(site[child.quantifier](site), child, made)
  end
end

function M.build(sketch)
  local grammar = builder.grammar { name = "random", injective = sketch.injective }
  grammar:type("Thing", { abstract = true, edges = { sees = "Thing" } })
  grammar:type("Box", {
    extends = "Thing",
    attributes = { kind = "int", n = "int" },
    flags = { "hot" },
    edges = { has = "Thing" },
  })
  grammar:type("Leaf", { extends = "Thing", abstract = true, attributes = { at = "string" } })
  for _, name in ipairs { "Crate", "Red", "Blue", "Fuel" } do
    grammar:type(name, { extends = M.supertypes[name] })
  end
  build_level(grammar:start(), sketch.start, {}, "context")
  for _, rule in ipairs(sketch.rules) do
    local site = grammar:rule(rule.name, { priority = rule.priority, elements = { rule.name } })
    build_level(site, rule.top, {})
    site:build()
  end
  grammar:build()
  return grammar
end

-- A built grammar, and its sketch. Unless it is tangled, every state is a forest.
function M.new(seed, options)
  local sketch = M.sketch(seed, options)
  return M.build(sketch), sketch
end

return M
