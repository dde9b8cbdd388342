-- Checks the order handling of the article, sound and with each of its two errors:
--   bpmnlua run examples/check.lua
-- or the general properties of a model of your own:
--   bpmnlua run examples/check.lua model.bpmn
local bpmnlua = require "bpmnlua"
local patterns = require "bpmnlua.patterns"

if arg[1] then
  for _, model in ipairs(bpmnlua.load_all(arg[1])) do
    print(model:compile():check())
  end
  return
end

local folder = arg[0]:match "^.*/" or ""

---@param file string
---@return bpmnlua.System
local function order_handling(file)
  local system = bpmnlua.load(folder .. file):compile()
  system:proposition("shipGoodsTwice", { tokens = { ["Ship goods"] = 2 } })
  system:proposition("noShipment", { absent = { "Ship goods" } })
  return system
end

local sound = order_handling "order-handling.bpmn"
local exclusive_merge = order_handling "order-handling-exclusive-merge.bpmn"
local exclusive_split = order_handling "order-handling-exclusive-split.bpmn"

print "== The general properties\n"
for _, system in ipairs { sound, exclusive_merge, exclusive_split } do
  print(tostring(system:check()) .. "\n")
end

print "== Are goods never shipped twice, and can they be shipped at all?\n"
local never_twice, can_ship = bpmnlua.ctl "AG(!shipGoodsTwice)", bpmnlua.ctl "!AG(noShipment)"
print(tostring(exclusive_merge:check { never_twice }) .. "\n")
print(tostring(exclusive_split:check { can_ship }) .. "\n")
print(tostring(sound:check { never_twice, can_ship }) .. "\n")

print "== Patterns ask such questions without temporal logic\n"
print(sound:check {
  patterns.precedence('at("Retrieve payment")', 'at("Ship goods")'),
  patterns.response('at("Fetch goods")', 'at("Ship goods")'),
  patterns.at_most('at("Ship goods")', 1),
})
