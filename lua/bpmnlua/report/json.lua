-- A report as one line of JSON. Only the fields of docs/report.schema.json get out.

local json = require "bpmnlua.json"
local wording = require "bpmnlua.report.wording"

local format = {}

---@param report bpmnlua.Report
---@param items any[]?
---@param convert fun(report: bpmnlua.Report, item: any): any
---@return any[]?
local function map(report, items, convert)
  if not items then return nil end
  local converted = {}
  for index, item in ipairs(items) do
    converted[index] = convert(report, item)
  end
  return converted
end

---@param report bpmnlua.Report
---@param step bpmnlua.Step
---@return table
local function step_object(report, step)
  return { rule = step.rule, element = wording.declared_id(report, step.element) or json.null }
end

---@param report bpmnlua.Report
---@param finding bpmnlua.Finding
---@return table
local function finding_object(report, finding)
  local elements = map(report, finding.elements or {}, wording.declared_id)
  return { message = finding.message or "", elements = elements, advice = finding.advice }
end

---@param report bpmnlua.Report
---@param warning bpmnlua.Finding
---@return table
local function warning_object(report, warning)
  local object = finding_object(report, warning)
  object.code, object.line = warning.code or "warning", warning.line or json.null
  return object
end

---@param report bpmnlua.Report
---@param property bpmnlua.PropertyResult
---@return table
local function property_object(report, property)
  local object = finding_object(report, property)
  object.name, object.verdict, object.formula = property.name, property.verdict, property.formula
  object.trace = map(report, property.trace or {}, step_object)
  object.loop_from = property.loop_from or json.null
  object.problems = map(report, property.problems, finding_object)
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
  object.properties = map(report, report.properties, property_object)
  object.assumptions = map(report, report.assumptions or {}, finding_object)
  object.warnings = map(report, report.warnings or {}, warning_object)
  return json.encode(object)
end

return format
