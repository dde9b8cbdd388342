-- Writes a state space as DOT, Aldebaran or GXL. Internal: it is `explore -o`.

local check = require "bpmnlua.check"
local drawing = require "bpmnlua.drawing"
local errors = require "bpmnlua.errors"
local files = require "bpmnlua.files"
local space_text = require "bpmnlua.core.space_text"
local text = require "bpmnlua.text"

local space_file = {}

local STATES_A_PIECE, MOST_DESCRIBED = 20000, 1000

---@class bpmnlua.groove.Format
---@field escape fun(label: string): string
---@field head fun(counts: table): string
---@field tail fun(system: bpmnlua.System, space: userdata): string

---@type table<string, bpmnlua.groove.Format>
local FORMATS = {}

FORMATS.aut = {
  escape = function(label)
    return (text.safe(label):gsub('"', "'"))
  end,
  head = function(counts)
    return ("des (0,%d,%d)\n"):format(counts.transitions, counts.states)
  end,
  tail = function()
    return ""
  end,
}

FORMATS.gxl = {
  escape = function(label)
    return require("bpmnlua.xml").escape(label)
  end,
  head = function()
    return '<?xml version="1.0" encoding="UTF-8"?>\n<gxl xmlns="http://www.gupro.de/GXL/gxl-1.0.dtd">\n'
      .. '  <graph id="states" role="lts" edgeids="false" edgemode="directed">\n'
  end,
  tail = function()
    return "  </graph>\n</gxl>\n"
  end,
}

FORMATS.dot = {
  escape = drawing.escape,
  head = function()
    return drawing.HEAD .. '  node [style="filled,rounded"];\n  s0 [fillcolor="#80ff80", penwidth=2];\n'
  end,
  tail = function(system, space)
    local lines, states = {}, space:counts().states
    for state = 0, states <= MOST_DESCRIBED and states - 1 or -1 do
      local description = system:describe(space:decode(state))
      lines[#lines + 1] = ('  s%d [tooltip="%s"];\n'):format(state, drawing.escape(description))
    end
    return table.concat(lines) .. "}\n"
  end,
}

---@param system bpmnlua.System
---@param space userdata
---@param extension string
---@return fun(): string? next_piece
local function render(system, space, extension)
  local format, labels, counts = FORMATS[extension], {}, space:counts()
  for index, rule in ipairs(system.grammar:rules()) do
    labels[index] = format.escape(rule.label)
  end
  return coroutine.wrap(function()
    coroutine.yield(format.head(counts))
    for first = 0, counts.states - 1, STATES_A_PIECE do
      coroutine.yield(space_text(space, extension, labels, first, STATES_A_PIECE))
    end
    coroutine.yield(format.tail(system, space))
  end)
end

---Explores the system, and writes what was found in the format that the path's extension names.
---@param system bpmnlua.System
---@param path string ends in .dot, .aut or .gxl
---@param limits? table
---@return table report
function space_file.write(system, path, limits)
  local extension = path:lower():match("%.(%w+)$")
  local options = { arcs = true }
  for key, value in pairs(limits or {}) do
    options[key] = value
  end
  local report, space <close> = check.explore(system, options)
  if not space then
    errors.raise { kind = "memory", file = path, message = "not written: " .. report.reason }
  end
  files.write(path, render(system, space, extension))
  return report
end

return space_file
