-- A system: a model's grammar, with the template set that made it. Its methods load their work when called.
local arguments = require "bpmnlua.arguments"

---@class bpmnlua.System
---@field model bpmnlua.Model
---@field grammar table
---@field language string
---@field semantics? string Nothing for a Groove folder.
---@field set table The template set, with all that it extends.
---@field options table The value of each of the set's options.
---@field vocabulary any The `rules` that its templates were given.
---@field warnings table[]
---@field assumptions table[]
---@field package given table Internal: what `compile` was given.
---@field package propositions_given table[] Internal: the arguments of each call of `proposition`.
local methods = {}

-- Internal: the metatable, and the functions for other modules.
local System = { __index = methods, __name = "bpmnlua.System" }

---Checks properties, by default the general ones of the language.
---@param properties? table Names of properties, formulas and patterns.
---@param limits? table
---@return table report
function methods:check(properties, limits)
  arguments.receiver(self, System, "system:check")
  return require("bpmnlua.check").run(self, properties, limits)
end

---Counts the whole state space, without reduction.
---@param limits? table
---@return table report
function methods:explore(limits)
  arguments.receiver(self, System, "system:explore")
  return require("bpmnlua.check").explore(self, limits)
end

---Names a condition on states, for use in formulas.
---@param name string
---@param definition any
function methods:proposition(name, definition)
  arguments.receiver(self, System, "system:proposition")
  arguments.check("proposition: name", name, "string")
  arguments.check("proposition: definition", definition, "table|string|function")
  require("bpmnlua.propositions").define(self, name, definition)
  table.insert(self.propositions_given, { name, definition })
end

---Writes the grammar as a Groove folder.
---@param path string
function methods:export(path)
  arguments.receiver(self, System, "system:export")
  return require("bpmnlua.groove").export(self, path)
end

---Begins a walk at the start state, and makes the given choices.
---@param choices? integer[] As `walk:choices` returns them.
---@return bpmnlua.Walk
function methods:walk(choices)
  arguments.receiver(self, System, "system:walk")
  arguments.check("walk: choices", choices, "table|nil")
  return require("bpmnlua.walk").new(self, choices or {})
end

---Words a decoded state as the language does.
---@param state table
---@return string text
---@return any? picture What the language gives the page to draw.
function methods:describe(state)
  arguments.receiver(self, System, "system:describe")
  arguments.check("describe: state", state, "table")
  arguments.check("describe: state.nodes", state.nodes, "table")
  if self.set.describe then return self.set.describe(state, self) end
  return require("bpmnlua.show").state(state)
end

---Words a step of the named rule as the language does.
---@param rule string
---@return string
function methods:describe_step(rule)
  arguments.receiver(self, System, "system:describe_step")
  arguments.check("describe_step: rule", rule, "string")
  return self.set.describe_step and self.set.describe_step(rule, self) or rule
end

---@param system bpmnlua.System
---@return string
function System.__tostring(system)
  return require("bpmnlua.show").system(system)
end

---The same system, made again from its files as they are now.
---@param system bpmnlua.System
---@return bpmnlua.System
function System.rebuild(system)
  local rebuilt = require("bpmnlua.loader").again(system.model):compile(system.given)
  for _, proposition in ipairs(system.propositions_given) do
    rebuilt:proposition(proposition[1], proposition[2])
  end
  return rebuilt
end

---@param fields table
---@param given table What `compile` was given.
---@return bpmnlua.System
function System.new(fields, given)
  fields.language, fields.given, fields.propositions_given = fields.model.language, given, {}
  fields.warnings, fields.assumptions = fields.warnings or {}, {}
  return setmetatable(fields, System)
end

return System
