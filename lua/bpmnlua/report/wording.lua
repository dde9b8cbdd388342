-- How every format speaks of a report's elements and steps. The texts are not yet escaped.

local reports = require "bpmnlua.report"

local wording = {}

---@param report bpmnlua.Report
---@param id string?
---@return { id: string, kind: string?, name: string?, line: integer? }?
function wording.element(report, id)
  if not id then return nil end
  local system = reports.system(report)
  return system and system.model:element(id) or { id = id }
end

---Such as `parallel gateway "Join" (Gateway_2)`.
---@param element { id: string, kind: string?, name: string? }
---@return string
function wording.title(element)
  local kind = (element.kind or "element"):gsub("(%l)(%u)", "%1 %2"):lower()
  local name = (element.name or ""):gsub("%s+", " "):match("^ ?(.-) ?$")
  if name == "" or name == element.id then return ("%s %s"):format(kind, element.id) end
  return ('%s "%s" (%s)'):format(kind, name, element.id)
end

---@param report bpmnlua.Report
---@param line integer?
---@return string
function wording.place(report, line)
  return (report.file or "model") .. (line and ":" .. line or "")
end

---@param report bpmnlua.Report
---@param step bpmnlua.Step
---@return string
function wording.step(report, step)
  local system = reports.system(report)
  return system and system:describe_step(step.rule) or step.rule
end

---The distinct problems behind a verdict; the property stands for itself if it lists none.
---@param property bpmnlua.PropertyResult
---@return bpmnlua.Finding[]
function wording.problems(property)
  return property.problems and property.problems[1] and property.problems or { property }
end

return wording
