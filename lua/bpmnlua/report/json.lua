-- A report as one line of JSON. Only the fields of docs/report.schema.json get out.

local json = require "bpmnlua.json"

local format = {}

---@param items table[]?
---@param convert fun(item: table): table
---@return table[]?
local function map(items, convert)
  if not items then return nil end
  local converted = {}
  for index, item in ipairs(items) do
    converted[index] = convert(item)
  end
  return converted
end

---@param step bpmnlua.Step
---@return table
local function step_object(step)
  return { rule = step.rule, element = step.element or json.null }
end

---@param finding bpmnlua.Finding
---@return table
local function finding_object(finding)
  return { message = finding.message or "", elements = finding.elements or {}, advice = finding.advice }
end

---@param warning bpmnlua.Finding
---@return table
local function warning_object(warning)
  local object = finding_object(warning)
  object.code, object.line = warning.code or "warning", warning.line or json.null
  return object
end

---@param property bpmnlua.PropertyResult
---@return table
local function property_object(property)
  local object = finding_object(property)
  object.name, object.verdict, object.formula = property.name, property.verdict, property.formula
  object.trace = map(property.trace or {}, step_object)
  object.loop_from = property.loop_from or json.null
  object.problems = map(property.problems, finding_object)
  return object
end

---@param report bpmnlua.Report
---@return string
function format.render(report)
  local object = { schema = 1, file = report.file or json.null, model = report.model }
  if report.error then
    object.error = { message = report.error.message, line = report.error.line or json.null }
    return json.encode(object)
  end
  for name in ("language semantics engine rules states transitions"):gmatch("%S+") do
    object[name] = report[name] or json.null
  end
  object.complete, object.reduced = report.complete == true, report.reduced == true
  object.final_states, object.stopped, object.reason = report.final_states, report.stopped, report.reason
  object.properties = map(report.properties, property_object)
  object.assumptions = map(report.assumptions or {}, finding_object)
  object.warnings = map(report.warnings or {}, warning_object)
  return json.encode(object)
end

return format
