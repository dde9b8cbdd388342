-- CTL and LTL by the book, on the structures of spec.support.kripke. A formula is `{ operator, operand... }`.
local naive = {}

local CONNECTIVES = {
  ["true"] = function()
    return true
  end,
  ["!"] = function(a)
    return not a
  end,
  ["&"] = function(a, b)
    return a and b
  end,
  ["|"] = function(a, b)
    return a or b
  end,
  ["->"] = function(a, b)
    return not a or b
  end,
  ["<->"] = function(a, b)
    return a == b
  end,
}

local OPERATORS = {
  ctl = { "!", "&", "|", "->", "<->", "EX", "AX", "EF", "AF", "EG", "AG", "EU", "AU", "AG", "EF" },
  ltl = { "!", "&", "|", "->", "<->", "X", "F", "G", "U", "W", "R", "M", "F", "G" },
}

function naive.random_formula(logic, size)
  if size <= 0 then return { ({ "p", "q", "p", "q", "true" })[math.random(5)] } end
  local op = OPERATORS[logic][math.random(#OPERATORS[logic])]
  if op:find "[!XFG]$" then return { op, naive.random_formula(logic, size - 1) } end
  local left = math.random(0, size - 1)
  return { op, naive.random_formula(logic, left), naive.random_formula(logic, size - 1 - left) }
end

function naive.text(f)
  if not f[2] then return f[1] end
  if not f[3] then return ("(%s %s)"):format(f[1], naive.text(f[2])) end
  local quantifier, op = f[1]:match "^([AE]?)(.*)"
  return ("(%s(%s %s %s))"):format(quantifier, naive.text(f[2]), op, naive.text(f[3]))
end

-- The nodes that can be reached by one step or more, through those that are allowed.
local function reached(successors, from, allowed)
  local seen, stack = {}, { from }
  while stack[1] do
    for _, target in ipairs(successors[table.remove(stack)]) do
      if not seen[target] and (not allowed or allowed[target]) then
        seen[target], stack[#stack + 1] = true, target
      end
    end
  end
  return seen
end

-- Whether a run that has come to this state can never leave it behind for good.
function naive.is_recurrent(structure, state)
  for other in pairs(reached(structure, state)) do
    if not reached(structure, other)[state] then return false end
  end
  return true
end

local function each_state(structure, test)
  local set = {}
  for state in ipairs(structure) do
    set[state] = test(state) or false
  end
  return set
end

local function some_successor(structure, state, set, value)
  for _, target in ipairs(structure[state]) do
    if set[target] == value then return true end
  end
  return false
end

local function fixpoint(structure, initial, rule)
  local set = each_state(structure, function()
    return initial
  end)
  for _ in ipairs(structure) do
    set = each_state(structure, function(state)
      return rule(state, set)
    end)
  end
  return set
end

local function exists_until(structure, f, g)
  return fixpoint(structure, false, function(state, set)
    return g[state] or f[state] and some_successor(structure, state, set, true)
  end)
end

-- A fair run ends up among recurrent states, and visits all of them that it can.
local function always_until(structure, f, g, fair)
  if not fair then
    return fixpoint(structure, false, function(state, set)
      return g[state] or f[state] and structure[state][1] and not some_successor(structure, state, set, false)
    end)
  end
  return fixpoint(structure, true, function(state, set)
    local hopeless = naive.is_recurrent(structure, state)
    for other in pairs(reached(structure, state)) do
      hopeless = hopeless and not g[other]
    end
    return g[state] or f[state] and not hopeless and not some_successor(structure, state, set, false)
  end)
end

local DUALS = { AX = "EX", AG = "EF", EG = "AF" }

function naive.ctl(structure, formula, fair)
  local op = formula[1]
  if DUALS[op] then return naive.ctl(structure, { "!", { DUALS[op], { "!", formula[2] } } }, fair) end
  if op == "EF" or op == "AF" then
    return naive.ctl(structure, { op:sub(1, 1) .. "U", { "true" }, formula[2] }, fair)
  end
  local f = formula[2] and naive.ctl(structure, formula[2], fair) or {}
  local g = formula[3] and naive.ctl(structure, formula[3], fair) or {}
  if op == "EU" then return exists_until(structure, f, g) end
  if op == "AU" then return always_until(structure, f, g, fair) end
  return each_state(structure, function(state)
    if op == "EX" then return some_successor(structure, state, f, true) end
    if CONNECTIVES[op] then return CONNECTIVES[op](f[state], g[state]) end
    return structure[state][op]
  end)
end

-- For each temporal operator: its value from its operands and from its own in the next state, and
-- the value that it cannot keep for ever by merely passing it on.
local UNFOLDINGS = {
  F = { "f or later", true },
  G = { "f and later", false },
  U = { "g or f and later", true },
  W = { "g or f and later", false },
  R = { "g and (f or later)", false },
  M = { "g and (f or later)", true },
}
for _, unfolding in pairs(UNFOLDINGS) do
  unfolding[1] = load("local f, g, later = ... return " .. unfolding[1])
end

local function temporal_parts(formula, parts)
  if UNFOLDINGS[formula[1]] or formula[1] == "X" then parts[#parts + 1] = formula end
  for index = 2, #formula do
    temporal_parts(formula[index], parts)
  end
  return parts
end

-- A node of the tableau is a state with a guess, for each temporal part, of what the next state brings.
local function value(node, formula, later)
  local op = formula[1]
  if op == "X" then return node.guess[formula] end
  local f, g = formula[2] and value(node, formula[2]), formula[3] and value(node, formula[3])
  if later == nil then later = node.guess[formula] end
  if UNFOLDINGS[op] then return UNFOLDINGS[op][1](f, g, later) end
  if CONNECTIVES[op] then return CONNECTIVES[op](f, g) end
  return node.labels[op] or false
end

local function tableau(structure, parts)
  local nodes, successors, bringing = {}, {}, {}
  for state, labels in ipairs(structure) do
    bringing[state] = {}
    for bits = 0, (1 << #parts) - 1 do
      local node, brings = { state = state, labels = labels, bits = bits, guess = {} }, 0
      for index, part in ipairs(parts) do
        node.guess[part] = bits >> (index - 1) & 1 == 1
      end
      for index, part in ipairs(parts) do
        brings = brings | (value(node, part[1] == "X" and part[2] or part) and 1 << (index - 1) or 0)
      end
      nodes[#nodes + 1], bringing[state][node] = node, brings
    end
  end
  for _, node in ipairs(nodes) do
    successors[node] = {}
    for _, state in ipairs(node.labels[1] and node.labels or { node.state }) do
      for target, brings in pairs(bringing[state]) do
        if brings == node.bits then table.insert(successors[node], target) end
      end
    end
  end
  return nodes, successors
end

local function component_of(successors, node, allowed)
  local component = reached(successors, node, allowed)
  for other in pairs(component) do
    if not reached(successors, other, allowed)[node] then component[other] = nil end
  end
  return component
end

local function keeps_promises(component, parts)
  for _, part in ipairs(parts) do
    local kept, promise = part[1] == "X", (UNFOLDINGS[part[1]] or {})[2]
    for node in pairs(component) do
      kept = kept or value(node, part) ~= promise or value(node, part, not promise) == promise
    end
    if not kept then return false end
  end
  return next(component) ~= nil
end

local function neglects_a_step(successors, node, component)
  local taken = {}
  for other in pairs(component) do
    for _, target in ipairs(other.state == node.state and successors[other] or {}) do
      taken[target.state] = taken[target.state] or component[target]
    end
  end
  for _, state in ipairs(node.labels) do
    if not taken[state] then return true end
  end
  return false
end

function naive.ltl(structure, formula, fair)
  local parts = temporal_parts(formula, {})
  local nodes, successors = tableau(structure, parts)
  local live = {}
  for _, node in ipairs(nodes) do
    for other in pairs(node.state == 1 and not value(node, formula) and reached(successors, node) or {}) do
      live[other] = true
    end
  end
  repeat
    local removed = false
    for node in pairs(fair and live or {}) do
      if neglects_a_step(successors, node, component_of(successors, node, live)) then
        live[node], removed = nil, true
      end
    end
  until not removed
  for node in pairs(live) do
    if keeps_promises(component_of(successors, node, live), parts) then return false end
  end
  return true
end

function naive.verdict(logic, structure, formula, fair)
  local holds = logic == "ltl" and naive.ltl(structure, formula, fair)
    or logic == "ctl" and naive.ctl(structure, formula, fair)[1]
  return holds and "holds" or "violated"
end

return naive
