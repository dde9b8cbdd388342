-- What the fuzzers share: finding a target, and telling a fault from a refusal of bad input.

local errors = require "bpmnlua.errors"

local harness = {}

---@class fuzz.Target
---@field seeds fun(): string[] inputs that are read without error
---@field words? string[] for the mutator, beyond those in the seeds
---@field run fun(text: string)

---@param name string
---@return fuzz.Target
function harness.target(name)
  return require("fuzz.targets." .. name)
end

---@param name string
---@return string path in the folder that scripts/fuzz made for the target
function harness.path(name)
  return assert(os.getenv("BPMNLUA_FUZZ_FOLDER"), "BPMNLUA_FUZZ_FOLDER is not set") .. "/" .. name
end

---An input may be refused. Any other error is a fault, and so is one that blames a template.
---@param failure any
---@return string|false
local function judge(failure)
  if errors.is(failure) and not (failure.file or ""):find("%.lua$") then return false end
  return debug.traceback(tostring(failure), 2)
end

---@param target fuzz.Target
---@param text string
---@return string? fault
---@return boolean accepted
function harness.fault(target, text)
  local ok, fault = xpcall(target.run, judge, text)
  return not ok and fault or nil, ok
end

---Loads, compiles and briefly checks each model of a file.
---@param text string
---@param options? table
function harness.check(text, options)
  for _, model in ipairs(require("bpmnlua").load_all { file = "input", text = text }) do
    tostring(model:compile(options):check(nil, { max_states = 200, threads = 1 }))
  end
end

---@param ... string names of files in examples/
---@return fun(): string[]
function harness.examples(...)
  local names = { ... }
  return function()
    local texts = {}
    for index, name in ipairs(names) do
      texts[index] = require("bpmnlua.files").read("examples/" .. name)
    end
    return texts
  end
end

---@return bpmnlua.System system a fresh one, for formulas and propositions
function harness.order_handling()
  return require("bpmnlua").load("examples/order-handling-exclusive-merge.bpmn"):compile()
end

return harness
