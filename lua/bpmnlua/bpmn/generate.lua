-- The two families of models on which Kräuter et al. (LMCS 2024) measure scalability, as BPMN XML.

local Sketch = require "bpmnlua.bpmn.sketch"

local generate = {}

-- Keeps the result well below the size of file that can be read.
local MOST_TASKS = 200000
local MOST_BLOCKS = 50000

---@param what string
---@param value any
---@param most integer
---@return integer
local function checked(what, value, most)
  local number = math.tointeger(tonumber(value))
  if number and number >= 1 and number <= most then return number end
  local message = ("%s must be a whole number from 1 to %d, not '%s'"):format(what, most, tostring(value))
  return require("bpmnlua.errors").raise { message = message }
end

---@param sketch bpmnlua.Sketch
---@param label string tells it from the other tasks, such as "2.1"
---@param column integer
---@param row integer
---@return bpmnlua.SketchNode
local function task(sketch, label, column, row)
  return sketch:node("task", "Task_" .. label:gsub("%.", "_"), "Task " .. label, column, row)
end

---@param sketch bpmnlua.Sketch
---@param last bpmnlua.SketchNode
---@param column integer of the end event
---@return string
local function finish(sketch, last, column)
  sketch:flow(last, sketch:node("endEvent", "End", "End", column, 0))
  return sketch:xml()
end

---A parallel split into equal branches of tasks, and their join.
---@param branches integer
---@param length? integer tasks in a branch, 1 by default
---@return string
function generate.parallel(branches, length)
  branches = checked("the number of branches", branches, MOST_TASKS)
  length = checked("the length of a branch", length or 1, MOST_TASKS // branches)
  local sketch = Sketch.new("Parallel", "Parallel branches")
  local start = sketch:node("startEvent", "Start", "Start", 0, 0)
  local split = sketch:flow(start, sketch:node("parallelGateway", "Split", nil, 1, 0))
  local join = sketch:node("parallelGateway", "Join", nil, length + 2, 0)
  for branch = 1, branches do
    local last = split
    for step = 1, length do
      last = sketch:flow(last, task(sketch, branch .. "." .. step, step + 1, branch - 1))
    end
    sketch:flow(last, join)
  end
  return finish(sketch, join, length + 3)
end

local BLOCK_COLUMNS = 3
local GATEWAYS = { [2] = "exclusiveGateway", [0] = "parallelGateway" } -- by the block's number modulo 3

---@param sketch bpmnlua.Sketch
---@param last bpmnlua.SketchNode
---@param block integer
---@return bpmnlua.SketchNode last
local function add_block(sketch, last, block)
  local column, gateway = (block - 1) * BLOCK_COLUMNS, GATEWAYS[block % 3]
  if not gateway then
    for step = 1, 3 do
      last = sketch:flow(last, task(sketch, block .. "." .. step, column + step, 0))
    end
    return last
  end
  local split = sketch:flow(last, sketch:node(gateway, "Split_" .. block, nil, column + 1, 0))
  local upper = sketch:flow(split, task(sketch, block .. ".1", column + 2, 0))
  local lower = sketch:flow(split, task(sketch, block .. ".2", column + 2, 1))
  local join = sketch:flow(upper, sketch:node(gateway, "Join_" .. block, nil, column + 3, 0))
  return sketch:flow(lower, join)
end

---A line of blocks, in turn three tasks in sequence, a choice of two tasks, and two parallel tasks.
---@param count integer
---@return string
function generate.blocks(count)
  count = checked("the number of blocks", count, MOST_BLOCKS)
  local sketch = Sketch.new("Blocks", "Blocks")
  local last = sketch:node("startEvent", "Start", "Start", 0, 0)
  for block = 1, count do
    last = add_block(sketch, last, block)
  end
  return finish(sketch, last, count * BLOCK_COLUMNS + 1)
end

return generate
