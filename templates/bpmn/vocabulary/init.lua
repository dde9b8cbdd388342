-- The words in which BPMN templates are written: `rules` opens a rule, a rule finds instances, and an
-- instance takes and puts tokens. docs/bpmn-templates.md is the reference, and what it leaves out is internal.
local vocabulary = {}

---@class bpmn.Vocabulary
---@field Rules bpmn.Rules
---@field Rule bpmn.Rule
---@field Instance bpmn.Instance
---@field new fun(context: table): bpmn.Rules

---@param verbs table<string, function>[]
---@return table
local function class(verbs)
  local made = {}
  made.__index = made
  for _, family in ipairs(verbs) do
    for name, verb in pairs(family) do
      made[name] = verb
    end
  end
  return made
end

---Makes three classes of the caller's own, in which any verb can be replaced and new ones added.
---@return bpmn.Vocabulary
function vocabulary.extend()
  local classes = {
    Rules = class { require "bpmnlua.templates.bpmn.vocabulary.rules" },
    Rule = class { require "bpmnlua.templates.bpmn.vocabulary.rule" },
    Instance = class {
      require "bpmnlua.templates.bpmn.vocabulary.instance",
      (require "bpmnlua.templates.bpmn.vocabulary.activity"),
    },
  }
  function classes.new(context)
    return setmetatable({
      context = context,
      model = context.model,
      options = context.options,
      grammar = context.grammar,
      wiring = require("bpmnlua.templates.bpmn.standard.wiring").new(context.model, context.options),
      Rule = classes.Rule,
      Instance = classes.Instance,
      steps = {},
      starters = {},
      occupied = {},
      nested = {},
      noted = {},
      variants = {},
      deferred = {},
    }, classes.Rules)
  end
  return classes
end

return vocabulary
