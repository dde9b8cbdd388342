-- Small Groove grammars, written compactly. A graph is a list of items with semicolons between:
--   "a type:A, flag:f"   a node and its self-loops      "a>b del:e"   an edge      "%priority=1"   a property

local escape = require("bpmnlua.xml").escape
local groove = require "bpmnlua.groove"
local shell = require "spec.support.shell"

local gps = {}

local function property(key, value)
  return ('<attr name="%s"><string>%s</string></attr>'):format(key, escape(value))
end

-- Item number n is on line n + 1.
function gps.gxl(graph)
  local lines, declared = { '<gxl xmlns="http://www.gupro.de/GXL/gxl-1.0.dtd"><graph id="g">' }, {}
  local function edge(from, to, label)
    local nodes = ""
    for _, id in ipairs { from, to } do
      nodes = nodes .. (declared[id] and "" or ('<node id="%s"/>'):format(id))
      declared[id] = true
    end
    return ('%s<edge from="%s" to="%s">%s</edge>'):format(nodes, from, to, property("label", label))
  end
  for item in graph:gmatch("%s*([^;]+)") do
    local from, to, labels = item:match("^(%w+)>?(%w*) ?(.*)")
    local line = from and "" or property(item:match("^%%(.-)=(.*)"))
    for label in (from and labels .. ", " or ""):gmatch("(.-), ") do
      line = line .. edge(from, to == "" and from or to, label)
    end
    lines[#lines + 1] = line
  end
  return table.concat(lines, "\n") .. "</graph></gxl>"
end

-- sketch = { start, types?, settings?, rule, rule, ... }; the rules are called r1, r2, ...
function gps.write(folder, sketch)
  folder:write("g.gps/start.gst", gps.gxl(sketch.start or ""))
  for index, rule in ipairs(sketch) do
    folder:write(("g.gps/r%d.gpr"):format(index), gps.gxl(rule))
  end
  if sketch.types then folder:write("g.gps/t.gty", gps.gxl(sketch.types)) end
  local settings = "grammarVersion=3.7\nstartGraph=start\n" .. (sketch.types and "typeGraph=t\n" or "")
  folder:write("g.gps/system.properties", settings .. (sketch.settings or ""))
  return folder.path .. "/g.gps"
end

function gps.read(sketch)
  local folder <close> = shell.folder()
  return groove.read(gps.write(folder, sketch))
end

-- States, transitions and final states.
function gps.counts(system, limits)
  local report = system:explore(limits)
  return { report.states, report.transitions, report.final_states }
end

function gps.round_trip(source)
  local folder <close> = shell.folder()
  groove.export(source, folder.path .. "/out.gps")
  return (groove.read(folder.path .. "/out.gps"))
end

return gps
