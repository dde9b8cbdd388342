-- Dining philosophers as a graph grammar. Each takes the left fork and then the right, so they can starve.
--
--   bpmnlua run examples/philosophers.lua [COUNT [FOLDER.gps]]

local bpmnlua = require "bpmnlua"
local builder = require "bpmnlua.builder"

local count = math.tointeger(tonumber(arg[1] or "5")) or error("COUNT must be a whole number", 0)

local grammar = builder.grammar { name = "philosophers" }
grammar:type("Fork", { flags = { "free" } })
grammar:type("Philosopher", {
  edges = { left = "Fork", right = "Fork" },
  flags = { "thinking", "waiting", "eating" },
})

local start, forks = grammar:start(), {}
for seat = 1, count do
  forks[seat] = start:node "Fork"
  start:flag(forks[seat], "free")
end
for seat = 1, count do
  local philosopher = start:node "Philosopher"
  start:flag(philosopher, "thinking")
  start:edge(philosopher, "left", forks[seat])
  start:edge(philosopher, "right", forks[seat % count + 1])
end

---Opens a rule in which one philosopher goes from one mood to another.
---@param name string
---@param before string
---@param after string
---@return userdata rule
---@return bpmnlua.Node philosopher
local function change_mood(name, before, after)
  local rule = grammar:rule(name)
  local philosopher = rule:context_node "Philosopher"
  rule:delete_flag(philosopher, before)
  rule:add_flag(philosopher, after)
  return rule, philosopher
end

local take_left, first = change_mood("take left", "thinking", "waiting")
take_left:delete_flag(take_left:context_child(first, "left", "Fork"), "free")

local take_right, second = change_mood("take right", "waiting", "eating")
take_right:delete_flag(take_right:context_child(second, "right", "Fork"), "free")

local put_down, third = change_mood("put down", "eating", "thinking")
put_down:add_flag(put_down:context_child(third, "left", "Fork"), "free")
put_down:add_flag(put_down:context_child(third, "right", "Fork"), "free")

-- A rule that changes nothing is a condition, and an atom for formulas.
local someone_eats = grammar:rule "someone_eats"
someone_eats:context_flag(someone_eats:context_node "Philosopher", "eating")

local system = grammar:system()
print(system:explore())
print(system:check { bpmnlua.ctl "AG EF someone_eats" })
if arg[2] then system:export(arg[2]) end
