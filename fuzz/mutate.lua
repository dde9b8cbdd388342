-- The seeded mutator: bpmnlua run fuzz/mutate.lua TARGET SECONDS SEED
package.path = "./?.lua"

local files = require "bpmnlua.files"
local harness = require "fuzz.harness"
local mutator = require "fuzz.mutator"
local now = require("bpmnlua.core.os").now

local MOST_KEPT = 500

local target, seconds, seed = harness.target(arg[1]), tonumber(arg[2]), math.tointeger(tonumber(arg[3]))
local inputs = target.seeds()
local mutate, seed_count = mutator(inputs, target.words), #inputs

-- A seed that is refused would leave everything behind the refusal untested.
for _, input in ipairs(inputs) do
  target.run(input)
end

math.randomseed(seed)
local deadline, runs = now() + seconds, 0
while now() < deadline do
  local input = mutate(inputs[math.random(#inputs)])
  local fault, accepted = harness.fault(target, input)
  if fault then
    files.write(harness.path("fault"), input)
    io.stderr:write(fault, "\nThe input is in ", harness.path("fault"), "\n")
    os.exit(1, true)
  end
  runs = runs + 1
  if accepted then inputs[math.min(#inputs + 1, seed_count + 1 + runs % MOST_KEPT)] = input end
end
print(("Done %d runs"):format(runs))
