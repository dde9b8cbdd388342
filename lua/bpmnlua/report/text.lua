-- A report for a person: warnings first, since they often are the cause, then one entry a property.

local text = require "bpmnlua.text"

local format = {}

local COLOURS = { holds = "32", violated = "1;31", unknown = "33", warning = "33", file = "1", aside = "2" }
local MARGIN = (" "):rep(12)

-- Longer lists are shortened. The JSON has them whole.
local MOST = { warnings = 10, assumptions = 5, elements = 12, problems = 8, steps = 50 }
local FIRST_STEPS = 15

---@class bpmnlua.report.Page
---@field report bpmnlua.Report
---@field colour boolean?
---@field width integer? the columns to wrap at
---@field [integer] string
local Page = {}
Page.__index = Page

---@param style string
---@param words string
---@return string
function Page:paint(style, words)
  if not self.colour or not COLOURS[style] then return words end
  return ("\27[%sm%s\27[0m"):format(COLOURS[style], words)
end

---Adds a line with a word in the left column.
---@param label string
---@param words string
function Page:entry(label, words)
  words = text.safe(words)
  if self.width then words = text.wrap(words, self.width, MARGIN) end
  self[#self + 1] = "  " .. self:paint(label, label) .. (" "):rep(#MARGIN - 2 - #label) .. words
end

---@generic T
---@param items T[]
---@param most integer
---@param add fun(item: T)
function Page:list(items, most, add)
  local shown = #items > most + 1 and most or #items
  for index = 1, shown do
    add(items[index])
  end
  if shown < #items then
    self:entry("", ("and %d more (--format json lists them all)"):format(#items - shown))
  end
end

function Page:warnings()
  local dropped, others = {}, {}
  for _, warning in ipairs(self.report.warnings or {}) do
    table.insert(tostring(warning.code):find("%-flow$") and dropped or others, warning)
  end
  self:list(table.move(others, 1, #others, #dropped + 1, dropped), MOST.warnings, function(warning)
    local place = warning.line and ("%s:%d: "):format(self.report.file or "model", warning.line) or ""
    self:entry("warning", place .. warning.message)
  end)
end

---@param problem bpmnlua.Finding
function Page:problem(problem)
  local wording = require "bpmnlua.report.wording"
  if problem.message then self:entry("", problem.message) end
  self:list(problem.elements or {}, MOST.elements, function(id)
    local element = wording.element(self.report, id)
    self:entry("", ("At %s, %s"):format(wording.title(element), wording.place(self.report, element.line)))
  end)
  if problem.advice then self:entry("", "Fix: " .. problem.advice) end
end

---@param property bpmnlua.PropertyResult
function Page:steps(property)
  local wording = require "bpmnlua.report.wording"
  local trace, loop = property.trace, property.loop_from
  local resume = #trace > MOST.steps + 1 and #trace - (MOST.steps - FIRST_STEPS) + 1 or 0
  local numbered = "  %" .. #tostring(#trace) .. "d. %s"
  self:entry("", property.verdict == "holds" and "For example:" or "Steps:")
  for index, step in ipairs(trace) do
    if index <= FIRST_STEPS or index >= resume then
      self:entry("", numbered:format(index, wording.step(self.report, step)))
    elseif index == FIRST_STEPS + 1 then
      self:entry("", ("  ... %d more steps (--format json lists them all)"):format(resume - index))
    end
  end
  if loop and loop < #trace then
    self:entry("", ("  ... and again from step %d, for ever."):format(loop + 1))
  end
end

---@param property bpmnlua.PropertyResult
function Page:property(property)
  local remark = property.verdict == "unknown" and property.message
  self:entry(property.verdict, property.name .. (remark and ": " .. remark or ""))
  if property.verdict == "violated" then
    self:list(require("bpmnlua.report.wording").problems(property), MOST.problems, function(problem)
      self:problem(problem)
    end)
  elseif property.verdict == "unknown" and property.advice then
    self:entry("", property.advice)
  end
  if property.trace and property.trace[1] then self:steps(property) end
end

function Page:figures()
  local report = self.report
  local counts = { text.count(report.states, "state"), text.count(report.transitions, "transition") }
  if report.final_states then counts[#counts + 1] = text.count(report.final_states, "final state") end
  counts[#counts + 1] = text.count(report.rules, "rule")
  local notes = { report.semantics and report.semantics .. " semantics" }
  if not report.properties then notes[#notes + 1] = report.engine .. " engine" end
  if report.reduced then notes[#notes + 1] = "reduced search" end
  if not report.complete and not report.stopped then notes[#notes + 1] = "ended once all was known" end
  local line = table.concat(counts, ", ") .. (notes[1] and " (" .. table.concat(notes, ", ") .. ")" or "")
  self[#self + 1] = "  " .. self:paint("aside", text.safe(line))
end

---@param report bpmnlua.Report
---@param style { colour: boolean?, width: integer? }?
---@return bpmnlua.report.Page
local function new_page(report, style)
  return setmetatable(
    { report = report, colour = style and style.colour, width = style and style.width },
    Page
  )
end

---@param report bpmnlua.Report
---@param style { colour: boolean?, width: integer? }?
---@return string lines without a final line break
function format.render(report, style)
  local page = new_page(report, style)
  page[1] =
    page:paint("file", text.safe((report.file or "model") .. (report.model and ": " .. report.model or "")))
  page:warnings()
  local explained = false
  for _, property in ipairs(report.properties or {}) do
    page:property(property)
    explained = explained or property.message == report.reason
  end
  page:list(report.assumptions or {}, MOST.assumptions, function(assumption)
    page:entry("assumed", assumption.message)
  end)
  if report.stopped and not explained then page:entry("stopped", report.reason or report.stopped) end
  if report.states then page:figures() end
  return table.concat(page, "\n")
end

---The part of the text that is about one property.
---@param report bpmnlua.Report
---@param property bpmnlua.PropertyResult
---@return string
function format.render_property(report, property)
  local page = new_page(report)
  page:property(property)
  return table.concat(page, "\n")
end

return format
